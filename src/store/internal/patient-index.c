#include "store/internal/patient-index.h"

#include "store/internal/fold.h"
#include "store/internal/shared.h"

/* With more changes than this, reading everyone again is quicker than patching. */
#define MAX_PATCHES 16
#define SELECT_ENTRIES "SELECT key, archived, search_text FROM patients "

typedef struct {
  gint64 key;
  guint32 start; /* in the text */
  MyakuPatientFilter group;
} Entry;

struct _MyakuPatientIndex {
  GMutex mutex;
  gint64 stamp; /* the revision of the patients that it holds */
  GArray *entries;
  GString *text; /* each entry's, ending with a zero */
  /* Reading these patients again would bring it to the revision `patched_stamp`. */
  gint64 patches[MAX_PATCHES];
  guint n_patches;
  gint64 patched_stamp;
};

MyakuPatientIndex *
myaku_patient_index_new(void)
{
  MyakuPatientIndex *self = g_new0(MyakuPatientIndex, 1);

  g_mutex_init(&self->mutex);
  self->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  self->text = g_string_new(NULL);
  return self;
}

void
myaku_patient_index_free(MyakuPatientIndex *self)
{
  g_mutex_clear(&self->mutex);
  g_array_unref(self->entries);
  g_string_free(self->text, TRUE);
  g_free(self);
}

char *
myaku_patient_index_describe(const char *name, const char *id)
{
  g_autofree char *folded_name = myaku_fold_name(name);
  g_autofree char *folded_id = myaku_fold_words(id);
  g_auto(GStrv) id_parts = g_strsplit(folded_id, " ", -1);
  g_autofree char *joined_id = g_strjoinv("", id_parts);

  /* A tab sorts before a space, so a name comes before the longer ones that begin with it. */
  return g_strconcat(folded_name, "\t", joined_id, NULL);
}

static gint64
read_stamp(MyakuTransaction *sql)
{
  return myaku_sql_get_int(sql, "SELECT stamp FROM revisions WHERE subject = ?",
                           SQL_INT(MYAKU_CHANGED_PATIENTS));
}

/* Stamps are random, so one that is rolled back never matches again. */
void
myaku_patient_index_announce(MyakuPatientIndex *self, MyakuTransaction *sql, gint64 key)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);
  gboolean follows = self->n_patches < MAX_PATCHES && read_stamp(sql) == self->patched_stamp;

  myaku_sql_announce(sql, MYAKU_CHANGED_PATIENTS);
  if (follows) {
    self->patches[self->n_patches++] = key;
    self->patched_stamp = read_stamp(sql);
  }
}

static Entry
read_entry(MyakuPatientIndex *self, MyakuQuery *row)
{
  Entry entry = {myaku_query_int(row, 0), (guint32)self->text->len,
                 myaku_query_int(row, 1) ? MYAKU_PATIENTS_ARCHIVED : MYAKU_PATIENTS_CURRENT};
  gsize size = 0;
  const guint8 *text = myaku_query_bytes(row, 2, &size);

  g_string_append_len(self->text, (const char *)text, (gssize)size);
  g_string_append_c(self->text, '\0');
  return entry;
}

static void
load(MyakuPatientIndex *self, MyakuTransaction *sql)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(sql, SELECT_ENTRIES "ORDER BY search_text");

  g_array_set_size(self->entries, 0);
  g_string_truncate(self->text, 0);
  while (myaku_query_next(rows)) {
    Entry entry = read_entry(self, rows);

    g_array_append_val(self->entries, entry);
  }
}

static void
insert_in_order(MyakuPatientIndex *self, Entry entry)
{
  const char *text = self->text->str;
  guint low = 0;

  for (guint high = self->entries->len; low < high;) {
    guint middle = (low + high) / 2;

    if (strcmp(text + g_array_index(self->entries, Entry, middle).start, text + entry.start) <= 0)
      low = middle + 1;
    else
      high = middle;
  }
  g_array_insert_val(self->entries, low, entry);
}

static void
patch(MyakuPatientIndex *self, MyakuTransaction *sql, gint64 key)
{
  g_autoptr(MyakuQuery) row = myaku_sql_query(sql, SELECT_ENTRIES "WHERE key = ?", SQL_INT(key));

  for (guint i = self->entries->len; i-- > 0;)
    if (g_array_index(self->entries, Entry, i).key == key)
      g_array_remove_index(self->entries, i);
  if (myaku_query_next(row))
    insert_in_order(self, read_entry(self, row));
}

static void
catch_up(MyakuPatientIndex *self, MyakuTransaction *sql)
{
  gint64 stamp = read_stamp(sql);

  if (stamp == self->stamp)
    return;
  if (stamp != self->patched_stamp)
    load(self, sql);
  else
    for (guint i = 0; i < self->n_patches; i++)
      patch(self, sql, self->patches[i]);
  self->n_patches = 0;
  self->stamp = self->patched_stamp = myaku_sql_is_ok(sql) ? stamp : 0;
}

static gboolean
holds_all(const char *text, const char *const *words)
{
  for (; *words; words++)
    if (!strstr(text, *words))
      return FALSE;
  return TRUE;
}

void
myaku_patient_index_search(MyakuPatientIndex *self, MyakuTransaction *sql, const char *const *words,
                           MyakuPatientFilter filter, GArray *keys)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  catch_up(self, sql);
  for (guint i = 0; i < self->entries->len; i++) {
    const Entry *entry = &g_array_index(self->entries, Entry, i);

    if (entry->group & filter && holds_all(self->text->str + entry->start, words))
      g_array_append_val(keys, entry->key);
  }
}
