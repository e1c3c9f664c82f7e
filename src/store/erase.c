/* Erasure. SQLite overwrites a row that it deletes, but not the stale copies that it left in the
 * unused part of a page when it once moved the row, nor those in its log. So a purge follows: the
 * tables that can hold someone's words are written anew, and the log is emptied. VACUUM would do
 * the same, but would also rewrite gigabytes of samples. */
#include <glib/gi18n-lib.h>

#include "store/internal/running.h"
#include "store/internal/shared.h"
#include "store/patients.h"
#include "store/recordings.h"

static const char *const tables_with_words[] = {
    "patients", "recordings", "channels", "events", "details", "settings", "cuff_readings",
};

static gboolean
rewrite_tables(const char *path, GError **error)
{
  g_autoptr(MyakuPool) pool = myaku_pool_new(path, MYAKU_POOL_NO_FOREIGN_KEYS);
  g_autoptr(MyakuTransaction) sql = myaku_sql_begin_writing(pool, MYAKU_POOL_PATIENCE_MS);

  for (gsize i = 0; i < G_N_ELEMENTS(tables_with_words); i++) {
    const char *table = tables_with_words[i];
    g_autofree char *script =
        g_strdup_printf("CREATE TEMP TABLE kept AS SELECT * FROM %s; DELETE FROM %s;"
                        "INSERT INTO %s SELECT * FROM kept; DROP TABLE kept",
                        table, table, table);

    myaku_sql_run_script(sql, script);
  }
  return myaku_transaction_commit(sql, error);
}

static gboolean
count_unpurged(MyakuStore *self, gint64 *count, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);

  *count = myaku_sql_get_int(sql, "SELECT unpurged_erasures FROM clinic");
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_purge(MyakuStore *self, GError **error)
{
  gint64 count = 0;

  if (!count_unpurged(self, &count, error))
    return FALSE;
  if (count == 0)
    return TRUE;
  if (!rewrite_tables(myaku_store_get_path(self), error) ||
      !myaku_pool_empty_log(myaku_store_get_pool(self), error))
    return FALSE;

  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  /* An erasure made meanwhile keeps the count up, for its own purge. */
  myaku_sql_run(sql, "UPDATE clinic SET unpurged_erasures = 0 WHERE unpurged_erasures = ?",
                SQL_INT(count));
  return myaku_transaction_commit(sql, error);
}

static void
erase_recording(MyakuStore *self, MyakuTransaction *sql, gint64 id)
{
  if (myaku_running_is_claimed(myaku_store_get_path(self), id))
    myaku_sql_fail(sql, MYAKU_ERROR_BUSY,
                   _("A recording cannot be erased while it is running. Stop it first."));
  myaku_sql_audit(sql, MYAKU_AUDIT_RECORDING_ERASED, 0, id, NULL);
  myaku_sql_delete_recording(sql, id);
}

static gboolean
commit_and_purge(MyakuStore *self, MyakuTransaction *sql, GError **error)
{
  myaku_sql_run(sql, "UPDATE clinic SET unpurged_erasures = unpurged_erasures + 1");
  myaku_sql_announce(sql, MYAKU_CHANGED_ALL);
  if (!myaku_transaction_commit(sql, error))
    return FALSE;
  if (myaku_store_purge(self, error))
    return TRUE;
  g_prefix_error(
      error, "%s ",
      _("The data is erased, but traces of it stay in the file until Myaku next starts."));
  return FALSE;
}

gboolean
myaku_store_erase_patient(MyakuStore *self, gint64 key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  gint64 id = 0;

  myaku_sql_require_patient(sql, key);
  while ((id = myaku_sql_get_int(sql, "SELECT id FROM recordings WHERE patient = ?", SQL_INT(key))))
    erase_recording(self, sql, id);
  myaku_sql_retire_id(sql, key);
  myaku_sql_run(sql, "DELETE FROM patients WHERE key = ?", SQL_INT(key));
  myaku_sql_audit(sql, MYAKU_AUDIT_PATIENT_ERASED, key, 0, NULL);
  return commit_and_purge(self, sql, error);
}

gboolean
myaku_store_erase_recording(MyakuStore *self, gint64 id, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_require_recording(sql, id);
  erase_recording(self, sql, id);
  return commit_and_purge(self, sql, error);
}
