/* The connections to one database file. Each thread borrows its own, so that a reader never waits
 * behind a writer. */
#pragma once

#include <glib.h>
#include <sqlite3.h>

typedef struct _MyakuPool MyakuPool;

typedef enum {
  MYAKU_POOL_NO_FOREIGN_KEYS = 1 << 0, /* for rebuilding tables */
  MYAKU_POOL_NO_CHECKPOINT = 1 << 1,   /* closing leaves the file and its log as they are */
} MyakuPoolFlags;

typedef struct {
  sqlite3 *db;
  guint depth; /* of open transactions */

  /* Private. */
  GThread *borrower;
  guint n_loans;
  GHashTable *statements; /* those not in use, by their text */
} MyakuConnection;

MyakuPool *myaku_pool_new(const char *path, MyakuPoolFlags flags);
void myaku_pool_free(MyakuPool *self);
const char *myaku_pool_get_path(MyakuPool *self);

/* A thread that already has a connection gets the same one again. */
MyakuConnection *myaku_pool_borrow(MyakuPool *self, GError **error);
void myaku_pool_give_back(MyakuPool *self, MyakuConnection *connection);

/* Runs statements that cannot be part of a transaction, and retries while the file is locked. */
gboolean myaku_pool_execute(MyakuPool *self, const char *script, GError **error);
/* Moves all from the write-ahead log into the file, and empties the log. */
gboolean myaku_pool_empty_log(MyakuPool *self, GError **error);

/* Puts one of SQLite's result codes into a clinician's words. Returns FALSE. */
gboolean myaku_pool_set_error(MyakuPool *self, sqlite3 *db, int code, GError **error);

/* Statements are compiled once for each connection. */
int myaku_connection_take_statement(MyakuConnection *self, const char *text,
                                    sqlite3_stmt **statement);
void myaku_connection_keep_statement(MyakuConnection *self, sqlite3_stmt *statement);

/* Longer than any of our own writers holds the lock, yet short enough to wait for at a desk. */
#define MYAKU_POOL_PATIENCE_MS 5000

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuPool, myaku_pool_free)
