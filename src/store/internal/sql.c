#include "store/internal/sql.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _MyakuTransaction {
  MyakuPool *pool;
  MyakuConnection *connection; /* NULL if none could be opened */
  gboolean is_open;
  gboolean is_nested;
  GSource *to_wake;
  GError *error;
};

struct _MyakuQuery {
  MyakuTransaction *transaction;
  sqlite3_stmt *statement; /* NULL after a failure */
};

static gboolean
check_code(MyakuTransaction *self, int code)
{
  if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE && !self->error)
    myaku_pool_set_error(self->pool, self->connection->db, code, &self->error);
  return !self->error;
}

/* SQLite undoes a whole transaction by itself after some failures, such as a full disk. What came
 * next would then be saved alone. */
static void
check_still_open(MyakuTransaction *self)
{
  if (sqlite3_get_autocommit(self->connection->db))
    myaku_sql_fail(self, MYAKU_ERROR_FAILED,
                   _("Nothing was saved, because an earlier step failed"));
}

static MyakuTransaction *
begin(MyakuPool *pool, const char *statement, int patience_ms)
{
  MyakuTransaction *self = g_new0(MyakuTransaction, 1);

  self->pool = pool;
  self->connection = myaku_pool_borrow(pool, &self->error);
  if (!self->connection)
    return self;
  self->is_nested = self->connection->depth > 0;
  if (self->is_nested)
    check_still_open(self);
  sqlite3_busy_timeout(self->connection->db, patience_ms);
  myaku_sql_run(self, self->is_nested ? "SAVEPOINT nested" : statement);
  sqlite3_busy_timeout(self->connection->db, MYAKU_POOL_PATIENCE_MS);
  self->is_open = !self->error;
  self->connection->depth += self->is_open;
  return self;
}

MyakuTransaction *
myaku_sql_begin_reading(MyakuPool *pool)
{
  return begin(pool, "BEGIN", MYAKU_POOL_PATIENCE_MS);
}

MyakuTransaction *
myaku_sql_begin_writing(MyakuPool *pool, int patience_ms)
{
  return begin(pool, "BEGIN IMMEDIATE", patience_ms);
}

void
myaku_sql_wake_on_commit(MyakuTransaction *self, GSource *source)
{
  self->to_wake = source;
}

static void
end(MyakuTransaction *self, gboolean keep)
{
  if (!self->is_open)
    return;
  if (keep) {
    check_still_open(self);
    myaku_sql_run(self, self->is_nested ? "RELEASE nested" : "COMMIT");
  }
  if ((!keep || self->error) && !sqlite3_get_autocommit(self->connection->db))
    sqlite3_exec(self->connection->db,
                 self->is_nested ? "ROLLBACK TO nested; RELEASE nested" : "ROLLBACK", NULL, NULL,
                 NULL);
  self->is_open = FALSE;
  self->connection->depth--;
}

gboolean
myaku_transaction_commit(MyakuTransaction *self, GError **error)
{
  end(self, TRUE);
  if (self->to_wake && !self->error && !self->is_nested)
    g_source_set_ready_time(self->to_wake, 0);
  return myaku_sql_check(self, error);
}

void
myaku_transaction_free(MyakuTransaction *self)
{
  end(self, FALSE);
  if (self->connection)
    myaku_pool_give_back(self->pool, self->connection);
  g_clear_error(&self->error);
  g_free(self);
}

sqlite3 *
myaku_sql_get_handle(MyakuTransaction *self)
{
  return self->connection->db;
}

gboolean
myaku_sql_is_ok(MyakuTransaction *self)
{
  return !self->error;
}

gboolean
myaku_sql_check(MyakuTransaction *self, GError **error)
{
  if (self->error)
    g_propagate_error(error, g_error_copy(self->error));
  return !self->error;
}

void
myaku_sql_fail(MyakuTransaction *self, MyakuError code, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  if (!self->error)
    self->error = g_error_new_valist(MYAKU_ERROR, code, format, arguments);
  va_end(arguments);
}

void
myaku_sql_fail_as_damaged(MyakuTransaction *self)
{
  check_code(self, SQLITE_CORRUPT);
}

void
myaku_sql_run_script(MyakuTransaction *self, const char *script)
{
  if (!self->error)
    check_code(self, sqlite3_exec(self->connection->db, script, NULL, NULL, NULL));
}

gint64
myaku_sql_get_new_key(MyakuTransaction *self)
{
  return self->error ? 0 : sqlite3_last_insert_rowid(self->connection->db);
}

gint64
myaku_sql_count_changes(MyakuTransaction *self)
{
  return self->error ? 0 : sqlite3_changes64(self->connection->db);
}

static int
bind_parameter(sqlite3_stmt *statement, int position, const MyakuSqlValue *value)
{
  if (value->type == SQLITE_INTEGER)
    return sqlite3_bind_int64(statement, position, value->integer);
  if (value->type == SQLITE_FLOAT)
    return sqlite3_bind_double(statement, position, value->real);
  if (value->text)
    return sqlite3_bind_text(statement, position, value->text, -1, SQLITE_STATIC);
  if (value->bytes)
    return sqlite3_bind_blob64(statement, position, g_bytes_get_data(value->bytes, NULL),
                               g_bytes_get_size(value->bytes), SQLITE_STATIC);
  return sqlite3_bind_null(statement, position);
}

MyakuQuery *
myaku_query_new(MyakuTransaction *transaction, const char *text, const MyakuSqlValue *parameters,
                int n_parameters)
{
  MyakuQuery *self = g_new0(MyakuQuery, 1);

  self->transaction = transaction;
  if (transaction->error ||
      !check_code(transaction,
                  myaku_connection_take_statement(transaction->connection, text, &self->statement)))
    return self;

  int n_used = sqlite3_bind_parameter_count(self->statement);

  g_warn_if_fail(n_used <= n_parameters);
  for (int i = 1; i <= n_used && i <= n_parameters; i++)
    check_code(transaction, bind_parameter(self->statement, i, &parameters[i]));
  return self;
}

void
myaku_query_free(MyakuQuery *self)
{
  if (self->statement)
    myaku_connection_keep_statement(self->transaction->connection, self->statement);
  g_free(self);
}

gint64
myaku_query_finish(MyakuQuery *self)
{
  gint64 value = myaku_query_next(self) ? myaku_query_int(self, 0) : 0;

  myaku_query_free(self);
  return value;
}

gboolean
myaku_query_next(MyakuQuery *self)
{
  if (self->transaction->error)
    return FALSE;

  int code = sqlite3_step(self->statement);

  return check_code(self->transaction, code) && code == SQLITE_ROW;
}

gint64
myaku_query_int(MyakuQuery *self, int column)
{
  return sqlite3_column_int64(self->statement, column);
}

double
myaku_query_real(MyakuQuery *self, int column)
{
  if (sqlite3_column_type(self->statement, column) == SQLITE_NULL)
    return NAN;
  return sqlite3_column_double(self->statement, column);
}

const char *
myaku_query_text(MyakuQuery *self, int column)
{
  return (const char *)sqlite3_column_text(self->statement, column);
}

const guint8 *
myaku_query_bytes(MyakuQuery *self, int column, gsize *size)
{
  const guint8 *bytes = sqlite3_column_blob(self->statement, column);

  *size = (gsize)sqlite3_column_bytes(self->statement, column);
  return bytes;
}

char *
myaku_query_dup_text(MyakuQuery *self, int column)
{
  const char *text = myaku_query_text(self, column);

  return text ? g_utf8_make_valid(text, -1) : NULL;
}

MyakuPhrase
myaku_query_phrase(MyakuQuery *self, int column)
{
  return MYAKU_PHRASE(g_intern_string(myaku_query_text(self, column)),
                      myaku_query_real(self, column + 1), myaku_query_real(self, column + 2));
}

void
myaku_query_digest_row(MyakuQuery *self, GChecksum *checksum)
{
  for (int column = 0; column < sqlite3_column_count(self->statement); column++) {
    guint8 type = (guint8)sqlite3_column_type(self->statement, column);
    const guint8 *bytes = NULL;
    gsize size = 0;
    union {
      double real;
      gint64 integer;
    } word = {0};

    if (type == SQLITE_FLOAT) {
      word.real = myaku_query_real(self, column);
    } else if (type == SQLITE_INTEGER) {
      word.integer = myaku_query_int(self, column);
    } else {
      bytes = myaku_query_bytes(self, column, &size);
      word.integer = (gint64)size;
    }
    word.integer = GINT64_TO_LE(word.integer);
    g_checksum_update(checksum, &type, sizeof type);
    g_checksum_update(checksum, (const guint8 *)&word, sizeof word);
    g_checksum_update(checksum, bytes, (gssize)size);
  }
}

/* Its own inverse. */
static GVariant *
to_little_endian(GVariant *value)
{
  return G_BYTE_ORDER == G_LITTLE_ENDIAN ? g_variant_get_normal_form(value)
                                         : g_variant_byteswap(value);
}

GBytes *
myaku_sql_pack_variant(GVariant *value)
{
  if (!value)
    return NULL;

  g_autoptr(GVariant) box = g_variant_ref_sink(g_variant_new_variant(value));
  g_autoptr(GVariant) stored = to_little_endian(box);

  return g_variant_get_data_as_bytes(stored);
}

GVariant *
myaku_query_dup_variant(MyakuQuery *self, int column)
{
  gsize size = 0;
  const guint8 *data = myaku_query_bytes(self, column, &size);

  if (!data)
    return NULL;

  g_autoptr(GBytes) bytes = g_bytes_new(data, size);
  g_autoptr(GVariant) stored =
      g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE_VARIANT, bytes, FALSE));
  g_autoptr(GVariant) box = to_little_endian(stored);

  return g_variant_get_variant(box);
}
