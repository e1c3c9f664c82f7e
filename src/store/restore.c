/* A restore prepares a draft beside the database, and changes the database only in its last step.
 */
#include <glib/gstdio.h>
#include <stdlib.h>

#include "store/backup.h"
#include "store/internal/database-file.h"
#include "store/internal/progress.h"
#include "store/internal/schema.h"
#include "store/internal/shared.h"

static gboolean
are_of_one_clinic(MyakuTransaction *current, MyakuTransaction *draft)
{
  g_autoptr(MyakuQuery) row = myaku_sql_query(current, "SELECT identity FROM clinic");

  return myaku_query_next(row) &&
         myaku_sql_get_int(draft, "SELECT 1 FROM clinic WHERE identity = ?",
                           SQL_TEXT(myaku_query_text(row, 0)));
}

/* The trail must not forget what was done after the backup. */
static void
carry_over_audit(MyakuTransaction *current, MyakuTransaction *draft)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      current,
      "SELECT unix_s, user, action, patient, recording, detail FROM audit WHERE key > ? ORDER BY key",
      SQL_INT(myaku_sql_get_int(draft, "SELECT max(key) FROM audit")));

  while (myaku_query_next(rows))
    myaku_sql_run(draft, "INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                  SQL_INT(myaku_query_int(rows, 0)), SQL_TEXT(myaku_query_text(rows, 1)),
                  SQL_TEXT(myaku_query_text(rows, 2)), SQL_KEY(myaku_query_int(rows, 3)),
                  SQL_KEY(myaku_query_int(rows, 4)), SQL_TEXT(myaku_query_text(rows, 5)));
}

/* So that the numbers in the trail and on printed reports never come to mean something else. */
static void
carry_over_numbering(MyakuTransaction *current, MyakuTransaction *draft)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(current, "SELECT name, seq FROM sqlite_sequence");

  while (myaku_query_next(rows)) {
    MyakuSqlValue table = SQL_TEXT(myaku_query_text(rows, 0));
    MyakuSqlValue last_key = SQL_INT(myaku_query_int(rows, 1));

    myaku_sql_run(draft, "UPDATE sqlite_sequence SET seq = max(seq, ?2) WHERE name = ?1", table,
                  last_key);
    if (myaku_sql_count_changes(draft) == 0)
      myaku_sql_run(draft, "INSERT INTO sqlite_sequence VALUES (?, ?)", table, last_key);
  }
}

static gboolean
adopt_draft(const char *draft_path, const char *database_path, GError **error)
{
  g_autoptr(MyakuPool) draft_pool = myaku_pool_new(draft_path, 0);
  g_autoptr(MyakuPool) current_pool = myaku_database_open_untouched(database_path);
  g_autoptr(MyakuTransaction) draft = myaku_sql_begin_writing(draft_pool, MYAKU_POOL_PATIENCE_MS);
  /* Not checked: a database that is missing or damaged gives what it can. */
  g_autoptr(MyakuTransaction) current = myaku_sql_begin_reading(current_pool);

  myaku_sql_run_script(draft, "DROP TABLE IF EXISTS seal");
  if (are_of_one_clinic(current, draft)) {
    carry_over_numbering(current, draft);
    carry_over_audit(current, draft);
  }
  myaku_sql_audit(draft, MYAKU_AUDIT_RESTORED, 0, 0, NULL);
  myaku_sql_announce(draft, MYAKU_CHANGED_ALL);
  return myaku_transaction_commit(draft, error);
}

static gboolean
fill_draft(MyakuWholeFile *draft, const char *backup_path, const char *database_path,
           const MyakuProgress *progress, GError **error)
{
  g_autoptr(MyakuPool) backup = myaku_database_open_untouched(backup_path);
  const char *draft_path = myaku_whole_file_get_draft_path(draft);

  return myaku_database_copy_to_draft(backup, draft, progress, error) &&
         myaku_schema_migrate(draft_path, myaku_schema_get_steps(), error) &&
         adopt_draft(draft_path, database_path, error);
}

static char *
choose_kept_path(const char *database_path)
{
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *day = g_date_time_format(now, "%F");

  for (guint number = 1;; number++) {
    g_autofree char *path = g_strdup_printf("%s.before-restore-%s-%u", database_path, day, number);

    if (!g_file_test(path, G_FILE_TEST_EXISTS))
      return g_steal_pointer(&path);
  }
}

/* Through SQLite, so that programs which have the database open simply see it change. */
static gboolean
overwrite(MyakuWholeFile *draft, const char *database_path, const char *kept_path,
          const MyakuProgress *progress, GError **error)
{
  g_autoptr(MyakuWholeFile) kept = myaku_whole_file_new(kept_path, FALSE, error);
  g_autoptr(MyakuPool) restored = myaku_pool_new(myaku_whole_file_get_draft_path(draft), 0);
  g_autoptr(MyakuPool) current = myaku_database_open_untouched(database_path);
  MyakuProgressPart part;

  if (!kept ||
      !myaku_database_copy_to_draft(current, kept, myaku_progress_narrow(&part, progress, 0, 0.5),
                                    error) ||
      !myaku_whole_file_commit(kept, error))
    return FALSE;
  if (myaku_database_copy(restored, current, myaku_progress_narrow(&part, progress, 0.5, 1), error))
    return TRUE;
  (void)g_unlink(kept_path);
  return FALSE;
}

static gboolean
replace(MyakuWholeFile *draft, const char *database_path, const char *kept_path,
        const MyakuProgress *progress, GError **error)
{
  g_autoptr(GError) failure = NULL;

  if (overwrite(draft, database_path, kept_path, progress, &failure))
    return TRUE;
  if (g_error_matches(failure, MYAKU_ERROR, MYAKU_ERROR_DAMAGED))
    return myaku_database_move_aside(database_path, kept_path, error) &&
           myaku_whole_file_commit(draft, error);
  g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}

/* Another program's file and a newer format are no more replaced than opened. */
static gboolean
prepare_target(const char *database_path, GError **error)
{
  g_autoptr(GError) failure = NULL;

  if (myaku_database_prepare(database_path, &failure) ||
      g_error_matches(failure, MYAKU_ERROR, MYAKU_ERROR_DAMAGED))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}

gboolean
myaku_backup_restore(const char *path, const char *database_path, char **kept_path,
                     const MyakuProgress *progress, GError **error)
{
  gboolean existed = g_file_test(database_path, G_FILE_TEST_EXISTS);
  MyakuProgressPart part;

  *kept_path = NULL;
  if (!myaku_backup_verify(path, NULL, myaku_progress_narrow(&part, progress, 0, 0.4), error) ||
      !prepare_target(database_path, error))
    return FALSE;

  g_autofree char *resolved = realpath(database_path, NULL);
  const char *target = resolved ? resolved : database_path;
  g_autofree char *kept = choose_kept_path(target);
  g_autoptr(MyakuWholeFile) draft = myaku_whole_file_new(target, TRUE, error);

  if (!draft ||
      !fill_draft(draft, path, target, myaku_progress_narrow(&part, progress, 0.4, 0.6), error) ||
      !replace(draft, target, kept, myaku_progress_narrow(&part, progress, 0.6, 1), error))
    return FALSE;
  if (existed)
    *kept_path = g_steal_pointer(&kept);
  else
    (void)g_unlink(kept);
  return TRUE;
}
