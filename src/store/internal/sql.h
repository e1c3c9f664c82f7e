/* SQL inside a transaction. The first failure sticks: later statements do nothing and give no rows,
 * and myaku_transaction_commit() reports it. So callers check once, at the end. */
#pragma once

#include "core/phrase.h"
#include "store/internal/pool.h"
#include "store/store.h"

/* Neither returns NULL. A reading transaction sees one moment; it must not hold a writing one. */
MyakuTransaction *myaku_sql_begin_reading(MyakuPool *pool);
MyakuTransaction *myaku_sql_begin_writing(MyakuPool *pool, int patience_ms);
/* Makes the source ready once the transaction is committed. */
void myaku_sql_wake_on_commit(MyakuTransaction *self, GSource *source);

sqlite3 *myaku_sql_get_handle(MyakuTransaction *self);
gboolean myaku_sql_is_ok(MyakuTransaction *self);
/* Hands over the failure so far, if any, and returns whether there was none. */
gboolean myaku_sql_check(MyakuTransaction *self, GError **error);
void myaku_sql_fail(MyakuTransaction *self, MyakuError code, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void myaku_sql_fail_as_damaged(MyakuTransaction *self);

/* A statement's parameter. Text and bytes are borrowed for as long as the statement runs. */
typedef struct {
  int type;
  gint64 integer;
  double real;
  const char *text;
  GBytes *bytes;
} MyakuSqlValue;

#define SQL_INT(value) ((MyakuSqlValue){SQLITE_INTEGER, .integer = (value)})
#define SQL_KEY(value) myaku_sql_key(value)
#define SQL_REAL(value) ((MyakuSqlValue){SQLITE_FLOAT, .real = (value)})
#define SQL_TEXT(value) ((MyakuSqlValue){SQLITE_TEXT, .text = (value)})
#define SQL_BYTES(value) ((MyakuSqlValue){SQLITE_BLOB, .bytes = (value)})
/* Three parameters. */
#define SQL_PHRASE(phrase)                                                                         \
  SQL_TEXT((phrase).text), SQL_REAL((phrase).numbers[0]), SQL_REAL((phrase).numbers[1])

/* The key 0 is NULL in the database. */
static inline MyakuSqlValue
myaku_sql_key(gint64 key)
{
  return (MyakuSqlValue){key ? SQLITE_INTEGER : SQLITE_NULL, .integer = key};
}

typedef struct _MyakuQuery MyakuQuery;

/* Each takes the text of one statement, then its parameters. */
#define myaku_sql_query(self, text, ...)                                                           \
  myaku_query_new(self, text, (const MyakuSqlValue[]){{0}, __VA_ARGS__},                           \
                  G_N_ELEMENTS(((const MyakuSqlValue[]){{0}, __VA_ARGS__})) - 1)
/* The first column of the first row; 0 if there is none. */
#define myaku_sql_get_int(...) myaku_query_finish(myaku_sql_query(__VA_ARGS__))
#define myaku_sql_run(...) ((void)myaku_sql_get_int(__VA_ARGS__))

/* Several statements without parameters. */
void myaku_sql_run_script(MyakuTransaction *self, const char *script);
/* Of the latest statement: the key that it inserted, and how many rows it changed. */
gint64 myaku_sql_get_new_key(MyakuTransaction *self);
gint64 myaku_sql_count_changes(MyakuTransaction *self);

/* Parameters are numbered from 1, as in SQL. The statement need not use the last ones. */
MyakuQuery *myaku_query_new(MyakuTransaction *transaction, const char *text,
                            const MyakuSqlValue *parameters, int n_parameters);
void myaku_query_free(MyakuQuery *self);
gint64 myaku_query_finish(MyakuQuery *self);
gboolean myaku_query_next(MyakuQuery *self);

/* Columns of the current row. NULL gives 0, NAN or NULL. Text and bytes are lent until the next. */
gint64 myaku_query_int(MyakuQuery *self, int column);
double myaku_query_real(MyakuQuery *self, int column);
const char *myaku_query_text(MyakuQuery *self, int column);
const guint8 *myaku_query_bytes(MyakuQuery *self, int column, gsize *size);
/* A copy that is valid UTF-8. */
char *myaku_query_dup_text(MyakuQuery *self, int column);
/* From three columns. */
MyakuPhrase myaku_query_phrase(MyakuQuery *self, int column);

/* Feeds every column to the checksum, in a form that is the same on all machines. */
void myaku_query_digest_row(MyakuQuery *self, GChecksum *checksum);

/* A GVariant is stored in a box of type "v", little-endian. Both pass NULL through. */
GBytes *myaku_sql_pack_variant(GVariant *value);
GVariant *myaku_query_dup_variant(MyakuQuery *self, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuQuery, myaku_query_free)
