#include "store/internal/pool.h"

#include <errno.h>
#include <glib/gi18n-lib.h>

#include "core/error.h"

#define RETRY_US 10000
#define PRIMARY_CODE_MASK 0xff

/* Each commit reaches the disk, deleted rows are overwritten, and nothing goes to temporary files.
 * The log shrinks back to 8 MB after a large transaction. */
#define CONNECTION_SETTINGS                                                                        \
  "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY;"              \
  "PRAGMA journal_size_limit = 8388608; PRAGMA cell_size_check = ON;"

struct _MyakuPool {
  char *path;
  MyakuPoolFlags flags;
  GMutex mutex;
  GPtrArray *connections;
};

static void
finalize_statement(gpointer statement)
{
  sqlite3_finalize(statement);
}

static void
close_connection(gpointer data)
{
  MyakuConnection *connection = data;

  g_hash_table_unref(connection->statements);
  sqlite3_close(connection->db);
  g_free(connection);
}

static int
configure(sqlite3 *db, MyakuPoolFlags flags)
{
  sqlite3_busy_timeout(db, MYAKU_POOL_PATIENCE_MS);
  sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, TRUE, NULL);
  sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, FALSE, NULL);
  sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, !(flags & MYAKU_POOL_NO_FOREIGN_KEYS), NULL);
  sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !!(flags & MYAKU_POOL_NO_CHECKPOINT),
                    NULL);
  return sqlite3_exec(db, CONNECTION_SETTINGS, NULL, NULL, NULL);
}

static MyakuConnection *
open_connection(MyakuPool *self, GError **error)
{
  sqlite3 *db = NULL;
  int code = sqlite3_open_v2(self->path, &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);

  if (code == SQLITE_OK)
    code = configure(db, self->flags);
  if (code != SQLITE_OK) {
    myaku_pool_set_error(self, db, code, error);
    sqlite3_close(db);
    return NULL;
  }

  MyakuConnection *connection = g_new0(MyakuConnection, 1);

  connection->db = db;
  connection->statements = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, finalize_statement);
  return connection;
}

MyakuPool *
myaku_pool_new(const char *path, MyakuPoolFlags flags)
{
  MyakuPool *self = g_new0(MyakuPool, 1);

  /* An absolute path cannot be taken for a URI or for ":memory:". */
  self->path = g_canonicalize_filename(path, NULL);
  self->flags = flags;
  self->connections = g_ptr_array_new_with_free_func(close_connection);
  g_mutex_init(&self->mutex);
  return self;
}

void
myaku_pool_free(MyakuPool *self)
{
  g_ptr_array_unref(self->connections);
  g_mutex_clear(&self->mutex);
  g_free(self->path);
  g_free(self);
}

const char *
myaku_pool_get_path(MyakuPool *self)
{
  return self->path;
}

static MyakuConnection *
lend_open_connection(MyakuPool *self)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);
  MyakuConnection *chosen = NULL;

  for (guint i = 0; i < self->connections->len; i++) {
    MyakuConnection *connection = g_ptr_array_index(self->connections, i);

    if (connection->borrower == g_thread_self() || (!connection->borrower && !chosen))
      chosen = connection;
  }
  if (chosen) {
    chosen->borrower = g_thread_self();
    chosen->n_loans++;
  }
  return chosen;
}

MyakuConnection *
myaku_pool_borrow(MyakuPool *self, GError **error)
{
  MyakuConnection *connection = lend_open_connection(self);

  if (connection)
    return connection;
  connection = open_connection(self, error);
  if (!connection)
    return NULL;
  connection->borrower = g_thread_self();
  connection->n_loans = 1;
  g_mutex_lock(&self->mutex);
  g_ptr_array_add(self->connections, connection);
  g_mutex_unlock(&self->mutex);
  return connection;
}

void
myaku_pool_give_back(MyakuPool *self, MyakuConnection *connection)
{
  g_mutex_lock(&self->mutex);
  if (--connection->n_loans == 0)
    connection->borrower = NULL;
  g_mutex_unlock(&self->mutex);
}

/* SQLite does not wait by itself where that could deadlock, as in changing the journal mode or
 * when another connection is checkpointing. */
static gboolean
run_patiently(MyakuPool *self, int (*work)(sqlite3 *db, const char *text), const char *text,
              GError **error)
{
  gint64 deadline = g_get_monotonic_time() + MYAKU_POOL_PATIENCE_MS * G_TIME_SPAN_MILLISECOND;
  MyakuConnection *connection = myaku_pool_borrow(self, error);

  if (!connection)
    return FALSE;

  int code = work(connection->db, text);

  while (code == SQLITE_BUSY && g_get_monotonic_time() < deadline) {
    g_usleep(RETRY_US);
    code = work(connection->db, text);
  }
  if (code != SQLITE_OK)
    myaku_pool_set_error(self, connection->db, code, error);
  myaku_pool_give_back(self, connection);
  return code == SQLITE_OK;
}

static int
execute(sqlite3 *db, const char *script)
{
  return sqlite3_exec(db, script, NULL, NULL, NULL);
}

static int
checkpoint(sqlite3 *db, const char *schema)
{
  return sqlite3_wal_checkpoint_v2(db, schema, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
}

gboolean
myaku_pool_execute(MyakuPool *self, const char *script, GError **error)
{
  return run_patiently(self, execute, script, error);
}

gboolean
myaku_pool_empty_log(MyakuPool *self, GError **error)
{
  return run_patiently(self, checkpoint, "main", error);
}

static gboolean
is_out_of_space(int code, int system_error)
{
  return code == SQLITE_FULL ||
         (code == SQLITE_IOERR &&
          (system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG));
}

gboolean
myaku_pool_set_error(MyakuPool *self, sqlite3 *db, int code, GError **error)
{
  /* A failed commit leaves the system's error in errno alone. */
  int last_error = errno;
  int system_error = sqlite3_system_errno(db) ? sqlite3_system_errno(db) : last_error;
  g_autofree char *name = g_filename_display_name(self->path);

  code &= PRIMARY_CODE_MASK;
  if (is_out_of_space(code, system_error))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NO_SPACE,
                _("The disk is full: there is no space to write to “%s”"), name);
  else if (code == SQLITE_BUSY || code == SQLITE_LOCKED)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_BUSY,
                _("The database “%s” is locked by another program or task"), name);
  else if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_DAMAGED,
                _("The database “%s” is damaged. Restore a backup of it."), name);
  else if (code == SQLITE_READONLY)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
                _("The database “%s” or its folder is read-only"), name);
  else
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_FAILED, _("Cannot use the database “%s”: %s"), name,
                code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? g_strerror(system_error)
                                                                : sqlite3_errmsg(db));
  return FALSE;
}

int
myaku_connection_take_statement(MyakuConnection *self, const char *text, sqlite3_stmt **statement)
{
  if (g_hash_table_steal_extended(self->statements, text, NULL, (gpointer *)statement))
    return SQLITE_OK;
  return sqlite3_prepare_v3(self->db, text, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
}

void
myaku_connection_keep_statement(MyakuConnection *self, sqlite3_stmt *statement)
{
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
  if (g_hash_table_contains(self->statements, sqlite3_sql(statement)))
    sqlite3_finalize(statement);
  else
    g_hash_table_insert(self->statements, (gpointer)sqlite3_sql(statement), statement);
}
