/* The clinic's database. Any thread may call it, and several programs may have it open at once.
 * Reading never waits. Writing waits a few seconds for other writers, then fails with
 * MYAKU_ERROR_BUSY. Every call that writes is all or nothing.
 *
 * Rows are named by positive numbers that are never used twice; 0 is none.
 *
 *   changed (guint changes)  MyakuChanges were made, by this program or within the last second by
 *                            another; it comes in the main context in which the store was opened
 */
#pragma once

#include <glib-object.h>

#include "core/error.h"

#define MYAKU_TYPE_STORE (myaku_store_get_type())
G_DECLARE_FINAL_TYPE(MyakuStore, myaku_store, MYAKU, STORE, GObject)

/* The numbers are stored in the database. */
typedef enum {
  MYAKU_CHANGED_PATIENTS = 1 << 0,
  MYAKU_CHANGED_RECORDINGS = 1 << 1, /* begun, ended, moved or erased; not each new sample */
  MYAKU_CHANGED_RESULTS = 1 << 2,    /* also beats, noise, marks and a recording's details */
  MYAKU_CHANGED_CUFF = 1 << 3,       /* also the inbox */
  MYAKU_CHANGED_SETTINGS = 1 << 4,
  MYAKU_CHANGED_AUDIT = 1 << 5,
  MYAKU_CHANGED_ALL = (1 << 6) - 1,
} MyakuChanges;

char *myaku_store_get_default_path(void);

/* Opens the database at `path`, or at the default for NULL, and creates it if there is none.
 * A file that is damaged, foreign or of a newer format is refused and left as it is. */
MyakuStore *myaku_store_open(const char *path, GError **error);
/* An empty database whose files are removed when the store is finalized. */
MyakuStore *myaku_store_open_temporary(GError **error);
const char *myaku_store_get_path(MyakuStore *self);

/* Joins all that this thread does with the store, until the transaction is freed. Unless it was
 * committed, all is then undone. Other writers wait meanwhile, so keep it short, and do not wait
 * for a recorder inside it. Transactions nest. */
typedef struct _MyakuTransaction MyakuTransaction;

MyakuTransaction *myaku_store_begin(MyakuStore *self, GError **error);
gboolean myaku_transaction_commit(MyakuTransaction *self, GError **error);
void myaku_transaction_free(MyakuTransaction *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuTransaction, myaku_transaction_free)
