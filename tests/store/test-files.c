/* The database as files: permissions, refusals, migration, erasure, backup and restore. */
#include <glib/gstdio.h>

#include "store/audit.h"
#include "store/backup.h"
#include "store/clinic.h"
#include "store/cuff.h"
#include "store/internal/schema.h"
#include "store/settings.h"

#define PAGE_SIZE 4096

/* Returns the path of a closed database with a patient and a recording. */
static char *
make_clinic(const char *file_name)
{
  g_autoptr(MyakuStore) store = clinic_open(file_name);

  clinic_record(store, clinic_add_patient(store, "1", "Patient One", 0), 60);
  return g_strdup(myaku_store_get_path(store));
}

static GStrv
list_files_beside(const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  g_autoptr(GStrvBuilder) paths = g_strv_builder_new();

  for (const char *name; (name = g_dir_read_name(dir));) {
    g_autofree char *file = g_build_filename(folder, name, NULL);

    g_strv_builder_add(paths, file);
  }
  return g_strv_builder_end(paths);
}

static guint
count_files_beside(const char *path)
{
  g_auto(GStrv) files = list_files_beside(path);

  return g_strv_length(files);
}

static void
overwrite(const char *path, gsize offset, const void *bytes, gsize count)
{
  gsize size = 0;
  g_autofree char *data = g_bytes_unref_to_data(clinic_read_file(path), &size);

  g_assert_cmpuint(offset + count, <=, size);
  memcpy(data + offset, bytes, count);
  assert_succeeds(g_file_set_contents(path, data, (gssize)size, &error));
}

static void
test_owner_only(void)
{
  mode_t mask = umask(0);
  g_autoptr(MyakuStore) store = myaku_store_open(NULL, NULL);
  g_autofree char *folder = g_path_get_dirname(myaku_store_get_path(store));
  g_autofree char *backup = g_build_filename(folder, "backup.db", NULL);
  GStatBuf status;

  clinic_record(store, 0, 1);
  assert_succeeds(myaku_store_back_up(store, backup, FALSE, NULL, NULL, &error));
  umask(mask);

  g_auto(GStrv) files = list_files_beside(backup);

  g_assert_true(g_str_has_suffix(myaku_store_get_path(store), "/myaku/clinic.db"));
  g_assert_cmpuint(g_strv_length(files), ==, 5);
  for (char **file = files; *file; file++)
    g_assert_true(g_stat(*file, &status) == 0 && (status.st_mode & 0777) == 0600);
  g_assert_true(g_stat(folder, &status) == 0 && (status.st_mode & 0777) == 0700);
}

static void
assert_refused(const char *path, int code, const char *words)
{
  g_autoptr(GBytes) before = clinic_read_file(path);
  guint n_files = count_files_beside(path);

  assert_fails(myaku_store_open(path, &error), code, words);
  assert_fails(myaku_backup_verify(path, NULL, NULL, &error), code, words);

  g_autoptr(GBytes) after = clinic_read_file(path);

  g_assert_true(g_bytes_equal(before, after));
  g_assert_cmpuint(count_files_beside(path), ==, n_files);
}

static void
test_refusals(void)
{
  static const char rubbish[PAGE_SIZE] = "\x55\x55\x55\x55";
  g_autofree char *text = myaku_test_write_file("notes.txt", "x", -1);
  g_autofree char *foreign = myaku_test_scratch_path("foreign.db");
  g_autofree char *newer = make_clinic("newer.db");
  g_autofree char *cut = make_clinic("cut.db");
  g_autofree char *holed = make_clinic("holed.db");

  assert_refused(text, MYAKU_ERROR_DAMAGED, "not a database");
  clinic_execute(foreign, "PRAGMA journal_mode = WAL; CREATE TABLE patients (name)");
  assert_refused(foreign, MYAKU_ERROR_UNSUPPORTED, "another program");
  clinic_execute(newer, "PRAGMA user_version = 1000");
  assert_refused(newer, MYAKU_ERROR_UNSUPPORTED, "newer version");
  g_assert_cmpint(truncate(cut, 30 * PAGE_SIZE + 100), ==, 0);
  assert_refused(cut, MYAKU_ERROR_DAMAGED, "damaged");
  overwrite(holed, 12 * PAGE_SIZE, rubbish, sizeof rubbish);
  assert_refused(holed, MYAKU_ERROR_DAMAGED, "damaged");
  assert_fails(myaku_store_open(g_get_user_cache_dir(), &error), MYAKU_ERROR_UNSUPPORTED, "folder");
}

/* As a newer version leaves it when it is killed just after its migration. */
static void
test_newer_format_in_the_log(void)
{
  g_autofree char *path = make_clinic("clinic.db");
  sqlite3 *db = clinic_connect(path);

  sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, TRUE, NULL);
  g_assert_cmpint(sqlite3_exec(db, "PRAGMA user_version = 1000", NULL, NULL, NULL), ==, SQLITE_OK);
  sqlite3_close(db);
  assert_refused(path, MYAKU_ERROR_UNSUPPORTED, "newer version");
}

static gboolean
migrate_further(const char *path, const char *first, const char *second, GError **error)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

  g_strv_builder_addv(builder, (const char **)myaku_schema_get_steps());
  g_strv_builder_add_many(builder, first, second, NULL);

  g_auto(GStrv) steps = g_strv_builder_end(builder);

  return myaku_schema_migrate(path, (const char *const *)steps, error);
}

static void
test_migration(void)
{
  const char *add = "ALTER TABLE patients ADD COLUMN ward TEXT";
  g_autofree char *path = make_clinic("clinic.db");

  /* Each would fail on `add` if the one before had left anything behind. */
  assert_fails(migrate_further(path, add, "nonsense", &error), MYAKU_ERROR_FAILED, "nonsense");
  assert_fails(migrate_further(path, add, "DELETE FROM patients", &error), MYAKU_ERROR_DAMAGED, "");
  g_object_unref(clinic_open("clinic.db"));
  assert_succeeds(migrate_further(path, add, "UPDATE patients SET ward = 'A'", &error));
  assert_succeeds(migrate_further(path, "taken already", "likewise", &error));
  clinic_assert_sound(path);
  assert_refused(path, MYAKU_ERROR_UNSUPPORTED, "newer version");
}

/* Another process reads them: closing a file here would drop this one's locks on it. */
static gboolean
do_files_hold(const char *path, const char *word)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(GSubprocess) grep = g_subprocess_new(0, NULL, "grep", "-rqaiF", word, folder, NULL);

  assert_succeeds(g_subprocess_wait(grep, NULL, &error));
  g_assert_cmpint(g_subprocess_get_exit_status(grep), <, 2);
  return g_subprocess_get_exit_status(grep) == 0;
}

static void
leave_name_everywhere(MyakuStore *store, gint64 key, const char *name)
{
  gint64 id = clinic_record(store, key, 2);
  MyakuCuffEntry entry = {.patient_key = key, .reading = {120, 80}, .note = (char *)name};

  assert_succeeds(myaku_store_add_mark(store, id, 1, name, &error));
  assert_succeeds(myaku_store_set_recording_notes(store, id, name, &error));
  assert_succeeds(
      myaku_store_set_recording_detail(store, id, "k", g_variant_new_string(name), &error));
  assert_succeeds(
      myaku_store_set_setting(store, key, name, "k", g_variant_new_string(name), &error));
  assert_succeeds(myaku_store_add_cuff(store, &entry, &error));
}

static void
test_erasure(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuStore) bystander = clinic_open("clinic.db");
  const char *path = myaku_store_get_path(store);
  gint64 key = clinic_add_patient(store, "Quillfeather-1", "Zebediah Maidenname", 0);
  MyakuPatient renamed = {key, (char *)"Quillfeather-1", (char *)"Zebediah Quillfeather"};
  gint64 kept = clinic_record(store, clinic_add_patient(store, "2", "Stays", 0), 40);

  assert_succeeds(myaku_store_update_patient(store, &renamed, &error));
  leave_name_everywhere(store, key, renamed.name);
  g_assert_true(do_files_hold(path, "Quillfeather"));
  assert_succeeds(myaku_store_erase_patient(store, key, &error));
  g_assert_false(do_files_hold(path, "Quillfeather"));
  g_assert_false(do_files_hold(path, "Zebediah"));
  g_assert_false(do_files_hold(path, "Maidenname"));
  g_assert_cmpuint(clinic_count_patients(bystander), ==, 1);
  g_assert_cmpint(clinic_count_samples(bystander, kept), ==, 40 * CLINIC_ECG_HZ);
  clinic_assert_sound(path);
}

/* Among many patients, pages split, and leave copies of rows that deleting does not reach. */
static void
test_erasure_among_many(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  MyakuTransaction *transaction = myaku_store_begin(store, NULL);
  const char *path = myaku_store_get_path(store);

  for (guint i = 0; i < 3000; i++) {
    g_autofree char *id = g_strdup_printf("%u", i);
    g_autofree char *name = g_strdup_printf("%u %s", g_rand_int(random), i % 2 ? "goes" : "stays");

    clinic_add_patient(store, id, name, 0);
  }
  assert_succeeds(myaku_transaction_commit(transaction, &error));
  myaku_transaction_free(transaction);
  g_assert_true(do_files_hold(path, " goes"));

  /* As if erasures had been cut short before their purge, which opening then completes. */
  clinic_execute(path, "PRAGMA secure_delete = ON; DELETE FROM patients WHERE name LIKE '%goes';"
                       "UPDATE clinic SET unpurged_erasures = 1; PRAGMA wal_checkpoint(TRUNCATE)");
  g_assert_true(do_files_hold(path, " goes"));
  g_object_unref(clinic_open("clinic.db"));
  g_assert_false(do_files_hold(path, " goes"));
  clinic_assert_sound(path);
}

static void
test_backup_while_recording(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, clinic_add_patient(store, "1", "One", 0));
  g_autofree char *path = myaku_test_scratch_path("backup.db");
  g_autofree char *locks = myaku_test_scratch_path("clinic.db-running");
  g_autofree char *kept = NULL;
  MyakuBackupSummary summary;

  clinic_push(recorder, 0, 50);
  assert_succeeds(myaku_recorder_flush(recorder, &error));
  assert_succeeds(myaku_store_back_up(store, path, FALSE, &summary, NULL, &error));
  g_assert_true(summary.n_patients == 1 && summary.n_recordings == 1);
  assert_fails(myaku_store_back_up(store, path, FALSE, NULL, NULL, &error), MYAKU_ERROR_EXISTS, "");
  assert_fails(myaku_store_back_up(store, myaku_store_get_path(store), TRUE, NULL, NULL, &error),
               MYAKU_ERROR_INVALID, "itself");
  assert_fails(myaku_store_back_up(store, locks, TRUE, NULL, NULL, &error), MYAKU_ERROR_INVALID,
               "itself");
  assert_fails(myaku_backup_restore(path, myaku_store_get_path(store), &kept, NULL, &error),
               MYAKU_ERROR_BUSY, "recording is running");
  clinic_push(recorder, 50, 60);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  g_assert_cmpint(clinic_count_samples(store, 1), ==, 60 * CLINIC_ECG_HZ);
  g_assert_cmpuint(count_files_beside(path), ==, 5);

  g_autoptr(MyakuStore) copy = clinic_open("backup.db");

  g_assert_cmpint(clinic_get_state(copy, 1), ==, MYAKU_RECORDING_INTERRUPTED);
  g_assert_cmpint(clinic_count_samples(copy, 1), ==, 50 * CLINIC_ECG_HZ);
}

static char *
make_backup(void)
{
  g_autofree char *original = make_clinic("clinic.db");
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  char *path = myaku_test_scratch_path("backup.db");

  assert_succeeds(myaku_store_set_recording_notes(store, 1, "Unindexed words", &error));
  assert_succeeds(myaku_store_back_up(store, path, FALSE, NULL, NULL, &error));
  return path;
}

static void
test_cancelled_backup(void)
{
  g_autofree char *path = make_backup();
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) failure = NULL;
  guint n_files = count_files_beside(path);

  g_cancellable_cancel(cancellable);
  g_assert_false(
      myaku_store_back_up(store, path, TRUE, NULL, &(MyakuProgress){cancellable}, &failure));
  g_assert_error(failure, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_cmpuint(count_files_beside(path), ==, n_files);
  assert_succeeds(myaku_backup_verify(path, NULL, NULL, &error));
}

static void
test_restore_while_open(void)
{
  g_autofree char *path = make_backup();
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 later = clinic_add_patient(store, "2", "Later", 0);
  g_autofree char *kept = NULL;
  MyakuBackupSummary summary;

  g_assert_cmpuint(clinic_count_patients(store), ==, 2);
  assert_succeeds(myaku_backup_restore(path, myaku_store_get_path(store), &kept, NULL, &error));
  g_assert_cmpuint(clinic_count_patients(store), ==, 1);
  g_assert_cmpint(clinic_count_samples(store, 1), ==, 60 * CLINIC_ECG_HZ);
  assert_succeeds(myaku_backup_verify(kept, &summary, NULL, &error));
  g_assert_cmpuint(summary.n_patients, ==, 2);

  g_autoptr(GPtrArray) trail = myaku_store_list_audit(store, MYAKU_ANY_PATIENT, 2, NULL);

  g_assert_cmpstr(((MyakuAuditEntry *)trail->pdata[0])->action, ==, "restored");
  g_assert_cmpint(((MyakuAuditEntry *)trail->pdata[1])->patient_key, ==, later);
  g_assert_cmpint(clinic_add_patient(store, "3", "Next", 0), >, later);
}

static void
test_restore_over_other_files(void)
{
  g_autofree char *path = make_backup();
  g_autofree char *cut = make_clinic("cut.db");
  g_autofree char *missing = myaku_test_scratch_path("new/clinic.db");
  g_autofree char *foreign = myaku_test_scratch_path("foreign.db");
  g_autofree char *kept = NULL;

  clinic_execute(foreign, "CREATE TABLE t (x)");
  assert_fails(myaku_backup_restore(path, foreign, &kept, NULL, &error), MYAKU_ERROR_UNSUPPORTED,
               "");
  assert_succeeds(myaku_backup_restore(path, missing, &kept, NULL, &error));
  g_assert_null(kept);
  g_assert_cmpint(truncate(cut, 20 * PAGE_SIZE), ==, 0);

  g_autoptr(GBytes) damaged = clinic_read_file(cut);

  assert_succeeds(myaku_backup_restore(path, cut, &kept, NULL, &error));

  g_autoptr(GBytes) set_aside = clinic_read_file(kept);
  g_autoptr(MyakuStore) mended = clinic_open("cut.db");
  g_autoptr(MyakuStore) made = clinic_open("new/clinic.db");

  g_assert_true(g_bytes_equal(damaged, set_aside));
  g_assert_cmpint(clinic_count_samples(mended, 1), ==, 60 * CLINIC_ECG_HZ);
  g_assert_cmpuint(clinic_count_patients(made), ==, 1);
}

/* Neither of the first two changes is one that SQLite's own check can see. */
static void
test_damaged_backup(void)
{
  g_autofree char *path = make_backup();
  g_autofree char *database = myaku_test_scratch_path("clinic.db");
  g_autoptr(GBytes) before = clinic_read_file(database);
  gsize size = 0;
  g_autofree char *data = g_bytes_unref_to_data(clinic_read_file(path), &size);
  g_autofree char *kept = NULL;

  overwrite(path, (char *)memmem(data, size, "Unindexed", 9) - data, "u", 1);
  assert_fails(myaku_backup_restore(path, database, &kept, NULL, &error), MYAKU_ERROR_DAMAGED,
               "has changed");
  clinic_execute(path, "UPDATE blocks SET data = zeroblob(length(data)) WHERE rowid = 1");
  assert_fails(myaku_backup_restore(path, database, &kept, NULL, &error), MYAKU_ERROR_DAMAGED,
               "recording 1");
  g_assert_cmpint(truncate(path, (off_t)size / 2), ==, 0);
  assert_fails(myaku_backup_restore(path, database, &kept, NULL, &error), MYAKU_ERROR_DAMAGED,
               "Choose another");

  g_autoptr(GBytes) after = clinic_read_file(database);

  g_assert_true(g_bytes_equal(before, after));
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/files/owner-only", test_owner_only);
  g_test_add_func("/files/refusals", test_refusals);
  g_test_add_func("/files/newer-format-in-the-log", test_newer_format_in_the_log);
  g_test_add_func("/files/migration", test_migration);
  g_test_add_func("/files/erasure", test_erasure);
  g_test_add_func("/files/erasure-among-many", test_erasure_among_many);
  g_test_add_func("/backup/while-recording", test_backup_while_recording);
  g_test_add_func("/backup/cancelled", test_cancelled_backup);
  g_test_add_func("/backup/restore-while-open", test_restore_while_open);
  g_test_add_func("/backup/restore-over-other-files", test_restore_over_other_files);
  g_test_add_func("/backup/damaged", test_damaged_backup);
  return g_test_run();
}
