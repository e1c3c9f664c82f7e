#include "store/internal/patient-index.h"

#include "store/internal/fold.h"
#include "store/internal/sql.h"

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

static void
load(MyakuPatientIndex *self, MyakuTransaction *sql)
{
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql, "SELECT key, archived, search_text FROM patients ORDER BY search_text");

  g_array_set_size(self->entries, 0);
  g_string_truncate(self->text, 0);
  while (myaku_query_next(rows)) {
    Entry entry = {myaku_query_int(rows, 0), (guint32)self->text->len,
                   myaku_query_int(rows, 1) ? MYAKU_PATIENTS_ARCHIVED : MYAKU_PATIENTS_CURRENT};
    gsize size = 0;
    const guint8 *text = myaku_query_bytes(rows, 2, &size);

    g_array_append_val(self->entries, entry);
    g_string_append_len(self->text, (const char *)text, (gssize)size);
    g_string_append_c(self->text, '\0');
  }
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
  gint64 stamp = myaku_sql_get_int(sql, "SELECT stamp FROM revisions WHERE subject = ?",
                                   SQL_INT(MYAKU_CHANGED_PATIENTS));

  if (stamp != self->stamp) {
    load(self, sql);
    self->stamp = myaku_sql_is_ok(sql) ? stamp : 0;
  }
  for (guint i = 0; i < self->entries->len; i++) {
    const Entry *entry = &g_array_index(self->entries, Entry, i);

    if (entry->group & filter && holds_all(self->text->str + entry->start, words))
      g_array_append_val(keys, entry->key);
  }
}
