#include "store/store.h"

#include <glib/gstdio.h>
#include <stdlib.h>

#include "store/internal/database-file.h"
#include "store/internal/shared.h"

#define FILE_NAME "clinic.db"
#define N_SUBJECTS 6
/* How soon another program's changes are noticed. */
#define WATCH_PERIOD_US G_USEC_PER_SEC

G_STATIC_ASSERT(MYAKU_CHANGED_ALL == (1 << N_SUBJECTS) - 1);

struct _MyakuStore {
  GObject parent_instance;

  MyakuPool *pool;
  MyakuPatientIndex *patient_index;
  char *temporary_folder;

  GSource *watch;
  gint64 stamps[N_SUBJECTS]; /* as the watch last saw them */
};

/* Holds the store weakly, as any thread may drop the last reference. */
typedef struct {
  GSource source;
  GWeakRef store;
} Watch;

static guint changed_signal;

G_DEFINE_FINAL_TYPE(MyakuStore, myaku_store, G_TYPE_OBJECT)

static gboolean
read_stamps(MyakuStore *self, MyakuChanges *changes, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(sql, "SELECT stamp FROM revisions ORDER BY subject");

  for (guint i = 0; myaku_query_next(rows) && i < N_SUBJECTS; i++) {
    if (self->stamps[i] != myaku_query_int(rows, 0))
      *changes |= 1U << i;
    self->stamps[i] = myaku_query_int(rows, 0);
  }
  return myaku_transaction_commit(sql, error);
}

static gboolean
dispatch_watch(GSource *source, GSourceFunc callback, gpointer user_data)
{
  g_autoptr(MyakuStore) self = g_weak_ref_get(&((Watch *)source)->store);
  MyakuChanges changes = 0;

  if (!self)
    return G_SOURCE_REMOVE;
  g_source_set_ready_time(source, g_source_get_time(source) + WATCH_PERIOD_US);
  /* What a failed look misses, the next one finds. */
  read_stamps(self, &changes, NULL);
  if (changes)
    g_signal_emit(self, changed_signal, 0, changes);
  return G_SOURCE_CONTINUE;
}

static void
finalize_watch(GSource *source)
{
  g_weak_ref_clear(&((Watch *)source)->store);
}

static void
remove_folder(const char *folder)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  const char *name = NULL;

  while (dir && (name = g_dir_read_name(dir))) {
    g_autofree char *path = g_build_filename(folder, name, NULL);

    (void)g_unlink(path);
  }
  (void)g_rmdir(folder);
}

static void
myaku_store_finalize(GObject *object)
{
  MyakuStore *self = MYAKU_STORE(object);

  g_source_destroy(self->watch);
  g_source_unref(self->watch);
  myaku_patient_index_free(self->patient_index);
  myaku_pool_free(self->pool);
  if (self->temporary_folder)
    remove_folder(self->temporary_folder);
  g_free(self->temporary_folder);
  G_OBJECT_CLASS(myaku_store_parent_class)->finalize(object);
}

static void
myaku_store_class_init(MyakuStoreClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_store_finalize;
  changed_signal = g_signal_new("changed", MYAKU_TYPE_STORE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_UINT);
}

static void
myaku_store_init(MyakuStore *self)
{
  static GSourceFuncs watch_funcs = {.dispatch = dispatch_watch, .finalize = finalize_watch};

  self->patient_index = myaku_patient_index_new();
  self->watch = g_source_new(&watch_funcs, sizeof(Watch));
  g_weak_ref_init(&((Watch *)self->watch)->store, self);
  g_source_set_ready_time(self->watch, 0);
}

char *
myaku_store_get_default_path(void)
{
  return g_build_filename(g_get_user_data_dir(), "myaku", FILE_NAME, NULL);
}

MyakuStore *
myaku_store_open(const char *path, GError **error)
{
  g_autofree char *chosen = path ? g_strdup(path) : myaku_store_get_default_path();

  if (!myaku_database_prepare(chosen, error))
    return NULL;

  /* All programs must agree on the names of the files beside it, whatever link they came by. */
  g_autofree char *resolved = realpath(chosen, NULL);
  g_autoptr(MyakuStore) self = g_object_new(MYAKU_TYPE_STORE, NULL);
  MyakuChanges changes = 0;

  self->pool = myaku_pool_new(resolved ? resolved : chosen, 0);
  if (!read_stamps(self, &changes, error) ||
      !myaku_pool_execute(self->pool, "PRAGMA journal_mode = WAL", error))
    return NULL;
  /* Completes an erasure that was cut short. If that fails too, the next opening tries again. */
  myaku_store_purge(self, NULL);
  g_source_attach(self->watch, g_main_context_get_thread_default());
  return g_steal_pointer(&self);
}

MyakuStore *
myaku_store_open_temporary(GError **error)
{
  g_autofree char *folder = g_dir_make_tmp("myaku-XXXXXX", error);

  if (!folder)
    return NULL;

  g_autofree char *path = g_build_filename(folder, FILE_NAME, NULL);
  MyakuStore *self = myaku_store_open(path, error);

  if (self)
    self->temporary_folder = g_steal_pointer(&folder);
  else
    remove_folder(folder);
  return self;
}

const char *
myaku_store_get_path(MyakuStore *self)
{
  return myaku_pool_get_path(self->pool);
}

MyakuTransaction *
myaku_store_begin(MyakuStore *self, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  return myaku_sql_check(sql, error) ? g_steal_pointer(&sql) : NULL;
}

MyakuPool *
myaku_store_get_pool(MyakuStore *self)
{
  return self->pool;
}

MyakuPatientIndex *
myaku_store_get_patient_index(MyakuStore *self)
{
  return self->patient_index;
}

MyakuTransaction *
myaku_store_read(MyakuStore *self)
{
  return myaku_sql_begin_reading(self->pool);
}

MyakuTransaction *
myaku_store_write(MyakuStore *self)
{
  return myaku_store_write_within(self, MYAKU_POOL_PATIENCE_MS);
}

MyakuTransaction *
myaku_store_write_within(MyakuStore *self, int patience_ms)
{
  MyakuTransaction *sql = myaku_sql_begin_writing(self->pool, patience_ms);

  myaku_sql_wake_on_commit(sql, self->watch);
  return sql;
}

void
myaku_sql_announce(MyakuTransaction *sql, MyakuChanges changes)
{
  /* A count could come round again after a rollback or a restore. */
  myaku_sql_run(sql, "UPDATE revisions SET stamp = random() WHERE subject & ?", SQL_INT(changes));
}
