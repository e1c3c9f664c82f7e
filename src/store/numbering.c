/* Suggests ids. A series is the ids that share the text before their last digits.
 *
 * Paper records may still carry an erased patient's id, so a series has a counter below which
 * nothing is suggested. It must not keep what is personal, such as a name before the digits or an
 * insurance number: it exists only while others are in the series, and follows only an id that
 * lies shortly after one of theirs. */
#include "store/internal/shared.h"
#include "store/patients.h"

#define FIRST_PREFIX "P-"
#define FIRST_DIGITS 4
/* No more of an id's trailing digits are counted on, so that the number cannot overflow. */
#define MAX_COUNTED_DIGITS 15
/* A number further from the one before it was not reached by counting. */
#define MAX_STEP 1000
#define COUNTER_KEY "next-id:"

typedef struct {
  char *prefix;
  int n_digits;
  guint64 number;
} Id;

static void
id_clear(Id *self)
{
  g_free(self->prefix);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Id, id_clear)

static Id
split_id(const char *text)
{
  const char *digits = text + strlen(text);
  int n_digits = 0;

  for (; digits > text && g_ascii_isdigit(digits[-1]) && n_digits < MAX_COUNTED_DIGITS; digits--)
    n_digits++;
  return (Id){g_strndup(text, digits - text), n_digits, g_ascii_strtoull(digits, NULL, 10)};
}

static guint64
get_counter(MyakuTransaction *sql, const char *prefix)
{
  g_autoptr(MyakuQuery) row = myaku_sql_query(
      sql,
      "SELECT value FROM settings WHERE ifnull(patient, 0) = 0 AND sensor = '' AND key = ? || ?",
      SQL_TEXT(COUNTER_KEY), SQL_TEXT(prefix));
  g_autoptr(GVariant) value = myaku_query_next(row) ? myaku_query_dup_variant(row, 0) : NULL;

  return value && g_variant_is_of_type(value, G_VARIANT_TYPE_UINT64) ? g_variant_get_uint64(value)
                                                                     : 0;
}

/* 0 removes it. */
static void
set_counter(MyakuTransaction *sql, const char *prefix, guint64 number)
{
  g_autoptr(GBytes) data = number ? myaku_sql_pack_variant(g_variant_new_uint64(number)) : NULL;

  myaku_sql_run(sql,
                data
                    ? "REPLACE INTO settings VALUES (NULL, '', ? || ?, ?)"
                    : "DELETE FROM settings WHERE patient IS NULL AND sensor = '' AND key = ? || ?",
                SQL_TEXT(COUNTER_KEY), SQL_TEXT(prefix), SQL_BYTES(data));
}

/* Moves on to the next number of the series that was never given, and returns that id. */
static char *
advance(MyakuTransaction *sql, Id *id)
{
  guint64 counter = get_counter(sql, id->prefix);

  for (id->number = MAX(id->number + 1, counter);; id->number++) {
    g_autofree char *text =
        g_strdup_printf("%s%0*" G_GUINT64_FORMAT, id->prefix, id->n_digits, id->number);

    if (!myaku_sql_find_patient(sql, text))
      return g_steal_pointer(&text);
  }
}

char *
myaku_store_suggest_patient_id(MyakuStore *self, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) row =
      myaku_sql_query(sql, "SELECT id FROM patients WHERE id GLOB '*[0-9]' ORDER BY key DESC");
  g_auto(Id) latest = myaku_query_next(row) ? split_id(myaku_query_text(row, 0))
                                            : (Id){g_strdup(FIRST_PREFIX), FIRST_DIGITS};
  g_autofree char *id = advance(sql, &latest);

  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&id) : NULL;
}

/* Whether others are in the series. Raises `before` to the nearest of their numbers below. */
static gboolean
find_others(MyakuTransaction *sql, gint64 patient_key, const Id *id, guint64 *before)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql, "SELECT id FROM patients WHERE key != ? AND id GLOB '*[0-9]'", SQL_INT(patient_key));
  gboolean found = FALSE;

  while (myaku_query_next(rows)) {
    g_auto(Id) other = split_id(myaku_query_text(rows, 0));

    if (!g_str_equal(other.prefix, id->prefix))
      continue;
    found = TRUE;
    if (other.number < id->number)
      *before = MAX(*before, other.number);
  }
  return found;
}

void
myaku_sql_retire_id(MyakuTransaction *sql, gint64 patient_key)
{
  g_autoptr(MyakuQuery) row = myaku_sql_query(
      sql, "SELECT id FROM patients WHERE key = ? AND id GLOB '*[0-9]'", SQL_INT(patient_key));

  if (!myaku_query_next(row))
    return;

  g_auto(Id) id = split_id(myaku_query_text(row, 0));
  guint64 before = get_counter(sql, id.prefix);

  if (!find_others(sql, patient_key, &id, &before) && !g_str_equal(id.prefix, FIRST_PREFIX)) {
    set_counter(sql, id.prefix, 0);
  } else if (id.number <= before + MAX_STEP) {
    g_free(advance(sql, &id));
    set_counter(sql, id.prefix, id.number);
  }
}
