/* A backup has one table more than the database: its seal, the SHA-256 of all other rows. */
#include "store/backup.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#include "store/internal/checksum.h"
#include "store/internal/database-file.h"
#include "store/internal/progress.h"
#include "store/internal/running.h"
#include "store/internal/shared.h"

static char *
compute_digest(MyakuTransaction *sql)
{
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  g_autoptr(MyakuQuery) statements =
      myaku_sql_query(sql, "SELECT printf('SELECT * FROM \"%w\" NOT INDEXED', name)"
                           "  FROM sqlite_schema WHERE type = 'table' AND name != 'seal'"
                           "  ORDER BY name");

  while (myaku_query_next(statements)) {
    g_autoptr(MyakuQuery) rows = myaku_sql_query(sql, myaku_query_text(statements, 0));

    while (myaku_query_next(rows))
      myaku_query_digest_row(rows, checksum);
  }
  return g_strdup(g_checksum_get_string(checksum));
}

static gboolean
seal(const char *path, GError **error)
{
  g_autoptr(MyakuPool) pool = myaku_pool_new(path, 0);
  g_autoptr(MyakuTransaction) sql = myaku_sql_begin_writing(pool, MYAKU_POOL_PATIENCE_MS);
  g_autofree char *digest = compute_digest(sql);

  myaku_sql_run_script(sql, "DROP TABLE IF EXISTS seal; CREATE TABLE seal (digest TEXT NOT NULL)");
  myaku_sql_run(sql, "INSERT INTO seal VALUES (?)", SQL_TEXT(digest));
  return myaku_transaction_commit(sql, error);
}

static void
check_structure(MyakuTransaction *sql)
{
  if (!myaku_sql_get_int(sql, "SELECT integrity_check = 'ok' FROM pragma_integrity_check(1)") ||
      myaku_sql_get_int(sql, "SELECT count(*) FROM pragma_foreign_key_check") > 0)
    myaku_sql_fail(sql, MYAKU_ERROR_DAMAGED, _("The backup is damaged: its tables do not agree"));
}

static void
check_samples(MyakuTransaction *sql)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      "SELECT recording, data FROM blocks UNION ALL SELECT recording, data FROM pieces UNION ALL"
      "  SELECT recording, data FROM outlines UNION ALL SELECT recording, data FROM beats");

  while (myaku_query_next(rows)) {
    gsize size = 0;
    const guint8 *data = myaku_query_bytes(rows, 1, &size);

    if (!myaku_checksum_matches(data, size))
      myaku_sql_fail(sql, MYAKU_ERROR_DAMAGED, _("The samples of recording %lld are damaged"),
                     (long long)myaku_query_int(rows, 0));
  }
}

/* A plain copy of a database has no seal; a backup that was since used as one has a log. */
static void
check_seal(MyakuTransaction *sql)
{
  if (!myaku_sql_get_int(sql, "SELECT 1 FROM sqlite_schema, pragma_journal_mode"
                              "  WHERE name = 'seal' AND journal_mode != 'wal'"))
    return;

  g_autofree char *digest = compute_digest(sql);

  if (!myaku_sql_get_int(sql, "SELECT 1 FROM seal WHERE digest = ?", SQL_TEXT(digest)))
    myaku_sql_fail(sql, MYAKU_ERROR_DAMAGED,
                   _("The backup is damaged: its content has changed since it was made"));
}

/* The advice for a damaged database, to restore a backup, makes no sense of a backup. */
static gboolean
inspect_backup(const char *path, GError **error)
{
  g_autoptr(GError) failure = NULL;
  g_autofree char *name = g_filename_display_name(path);
  guint format = 0;

  if (myaku_database_inspect(path, &format, &failure))
    return TRUE;
  if (g_error_matches(failure, MYAKU_ERROR, MYAKU_ERROR_DAMAGED))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_DAMAGED,
                _("“%s” is damaged, or not a database at all. Choose another backup."), name);
  else
    g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}

gboolean
myaku_backup_verify(const char *path, MyakuBackupSummary *summary, const MyakuProgress *progress,
                    GError **error)
{
  static void (*const checks[])(MyakuTransaction *) = {check_structure, check_samples, check_seal};

  if (!inspect_backup(path, error))
    return FALSE;

  g_autoptr(MyakuPool) pool = myaku_database_open_untouched(path);
  g_autoptr(MyakuTransaction) sql = myaku_sql_begin_reading(pool);
  const gsize n_checks = G_N_ELEMENTS(checks);

  for (gsize i = 0; i < n_checks; i++) {
    if (!myaku_progress_update(progress, (double)i / (double)n_checks, error))
      return FALSE;
    checks[i](sql);
  }
  if (summary) {
    summary->n_patients = (guint)myaku_sql_get_int(sql, "SELECT count(*) FROM patients");
    summary->n_recordings = (guint)myaku_sql_get_int(sql, "SELECT count(*) FROM recordings");
    summary->last_change_unix_s =
        myaku_sql_get_int(sql, "SELECT unix_s FROM audit ORDER BY key DESC");
  }
  return myaku_transaction_commit(sql, error);
}

static gboolean
is_file_of_database(const GStatBuf *file, const char *database_path)
{
  static const char *const suffixes[] = {"", "-wal", "-shm", MYAKU_RUNNING_SUFFIX};

  for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++) {
    g_autofree char *path = g_strconcat(database_path, suffixes[i], NULL);
    GStatBuf own;

    if (g_stat(path, &own) == 0 && own.st_dev == file->st_dev && own.st_ino == file->st_ino)
      return TRUE;
  }
  return FALSE;
}

/* Replacing a database that has a log would leave that log to corrupt the backup. */
static gboolean
check_target(MyakuStore *self, const char *path, GError **error)
{
  g_autofree char *name = g_filename_display_name(path);
  g_autofree char *log = g_strconcat(path, "-wal", NULL);
  GStatBuf file;

  if (g_stat(path, &file) != 0)
    return TRUE;
  if (!S_ISREG(file.st_mode))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("“%s” is a folder or a device; a backup needs the name of a file"), name);
  else if (is_file_of_database(&file, myaku_store_get_path(self)))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("“%s” is the database itself"), name);
  else if (g_file_test(log, G_FILE_TEST_EXISTS))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_BUSY, _("“%s” is a database in use"), name);
  else
    return TRUE;
  return FALSE;
}

/* Not checked: a database on a full or failing disk needs its backup most of all. */
static void
note_backup(MyakuStore *self)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_audit(sql, MYAKU_AUDIT_BACKED_UP, 0, 0, NULL);
  myaku_transaction_commit(sql, NULL);
}

gboolean
myaku_store_back_up(MyakuStore *self, const char *path, gboolean replace,
                    MyakuBackupSummary *summary, const MyakuProgress *progress, GError **error)
{
  g_autoptr(MyakuWholeFile) file =
      check_target(self, path, error) ? myaku_whole_file_new(path, replace, error) : NULL;

  if (!file)
    return FALSE;

  const char *draft = myaku_whole_file_get_draft_path(file);
  MyakuProgressPart part;

  if (!myaku_database_copy_to_draft(myaku_store_get_pool(self), file,
                                    myaku_progress_narrow(&part, progress, 0, 0.4), error) ||
      !seal(draft, error) ||
      !myaku_backup_verify(draft, summary, myaku_progress_narrow(&part, progress, 0.6, 1), error) ||
      !myaku_whole_file_commit(file, error))
    return FALSE;
  note_backup(self);
  return TRUE;
}
