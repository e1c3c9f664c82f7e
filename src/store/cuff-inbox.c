#include <glib/gi18n-lib.h>

#include "store/cuff.h"
#include "store/internal/shared.h"

/* The members of MyakuCuffReading, in order. */
#define READING_TYPE "(ddddxbubbb)"

gboolean
myaku_store_add_to_inbox(MyakuStore *self, const char *device, const MyakuCuffReading *reading,
                         GError **error)
{
  g_autoptr(GBytes) data = myaku_sql_pack_variant(g_variant_new(
      READING_TYPE, reading->systolic_mmhg, reading->diastolic_mmhg, reading->mean_mmhg,
      reading->pulse_bpm, reading->taken_unix_s, !!reading->has_user, reading->user,
      !!reading->moved, !!reading->loose_cuff, !!reading->irregular_pulse));
  g_autofree char *fingerprint =
      reading->taken_unix_s ? g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, data) : NULL;
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_run(sql, "INSERT INTO cuff_inbox VALUES (NULL, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                SQL_TEXT(fingerprint), SQL_TEXT(myaku_text_or_empty(device)),
                SQL_INT(myaku_now_unix_s()), SQL_BYTES(data));
  if (myaku_sql_count_changes(sql) > 0)
    myaku_sql_announce(sql, MYAKU_CHANGED_CUFF);
  return myaku_transaction_commit(sql, error);
}

static gboolean
read_reading(MyakuQuery *row, int column, MyakuCuffReading *reading)
{
  g_autoptr(GVariant) value = myaku_query_dup_variant(row, column);

  if (!value || !g_variant_is_of_type(value, G_VARIANT_TYPE(READING_TYPE)))
    return FALSE;
  g_variant_get(value, READING_TYPE, &reading->systolic_mmhg, &reading->diastolic_mmhg,
                &reading->mean_mmhg, &reading->pulse_bpm, &reading->taken_unix_s,
                &reading->has_user, &reading->user, &reading->moved, &reading->loose_cuff,
                &reading->irregular_pulse);
  return TRUE;
}

GArray *
myaku_store_list_inbox(MyakuStore *self, GError **error)
{
  g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(MyakuInboxReading));
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql, "SELECT key, device, received_unix_s, reading FROM cuff_inbox"
                           "  WHERE reading NOT NULL ORDER BY key");

  while (myaku_query_next(rows)) {
    MyakuInboxReading waiting = {
        .key = myaku_query_int(rows, 0),
        .device = g_intern_string(myaku_query_text(rows, 1)),
        .received_unix_s = myaku_query_int(rows, 2),
    };

    if (read_reading(rows, 3, &waiting.reading))
      g_array_append_val(list, waiting);
    else
      myaku_sql_fail_as_damaged(sql);
  }
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&list) : NULL;
}

gboolean
myaku_store_remove_from_inbox(MyakuStore *self, gint64 key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_run(sql, "UPDATE cuff_inbox SET reading = NULL WHERE key = ? AND reading NOT NULL",
                SQL_INT(key));
  if (myaku_sql_count_changes(sql) == 0)
    myaku_sql_fail(sql, MYAKU_ERROR_NOT_FOUND, _("The cuff’s reading was already dealt with"));
  myaku_sql_announce(sql, MYAKU_CHANGED_CUFF);
  return myaku_transaction_commit(sql, error);
}
