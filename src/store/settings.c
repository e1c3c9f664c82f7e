#include "store/settings.h"

#include "store/internal/shared.h"

static gboolean
write_setting(MyakuStore *self, gint64 patient_key, const char *sensor, const char *key,
              GVariant *value, gboolean is_audited, GError **error)
{
  g_autoptr(GBytes) data = myaku_sql_pack_variant(value);
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  if (patient_key)
    myaku_sql_require_patient(sql, patient_key);
  myaku_sql_run(
      sql,
      data ? "INSERT INTO settings VALUES (nullif(?1, 0), ?2, ?3, ?4)"
             "  ON CONFLICT DO UPDATE SET value = ?4 WHERE value != ?4"
           : "DELETE FROM settings WHERE ifnull(patient, 0) = ? AND sensor = ? AND key = ?",
      SQL_INT(patient_key), SQL_TEXT(myaku_text_or_empty(sensor)), SQL_TEXT(key), SQL_BYTES(data));
  if (myaku_sql_count_changes(sql) > 0) {
    if (is_audited)
      myaku_sql_audit(sql, MYAKU_AUDIT_SETTING_CHANGED, patient_key, 0, key);
    myaku_sql_announce(sql, MYAKU_CHANGED_SETTINGS);
  }
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_set_setting(MyakuStore *self, gint64 patient_key, const char *sensor, const char *key,
                        GVariant *value, GError **error)
{
  return write_setting(self, patient_key, sensor, key, value, TRUE, error);
}

gboolean
myaku_store_remember_setting(MyakuStore *self, gint64 patient_key, const char *sensor,
                             const char *key, GVariant *value, GError **error)
{
  return write_setting(self, patient_key, sensor, key, value, FALSE, error);
}

/* From rows of key and value, of which the later win. */
static GVariant *
commit_with_dictionary(MyakuTransaction *sql, MyakuQuery *rows, GError **error)
{
  g_autoptr(GVariantDict) dictionary = g_variant_dict_new(NULL);

  while (myaku_query_next(rows)) {
    g_autofree char *key = myaku_query_dup_text(rows, 0);
    g_autoptr(GVariant) value = myaku_query_dup_variant(rows, 1);

    if (key && value)
      g_variant_dict_insert_value(dictionary, key, value);
  }
  if (!myaku_transaction_commit(sql, error))
    return NULL;
  return g_variant_ref_sink(g_variant_dict_end(dictionary));
}

GVariant *
myaku_store_get_settings(MyakuStore *self, gint64 patient_key, const char *sensor, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql, "SELECT key, value FROM settings WHERE ifnull(patient, 0) = ? AND sensor = ?",
      SQL_INT(patient_key), SQL_TEXT(myaku_text_or_empty(sensor)));

  return commit_with_dictionary(sql, rows, error);
}

GVariant *
myaku_store_merge_settings(MyakuStore *self, gint64 patient_key, const char *sensor, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql,
                      "SELECT key, value FROM settings WHERE ifnull(patient, 0) IN (0, ?)"
                      "  AND sensor IN ('', ?) ORDER BY ifnull(patient, 0), sensor",
                      SQL_INT(patient_key), SQL_TEXT(myaku_text_or_empty(sensor)));

  return commit_with_dictionary(sql, rows, error);
}

GStrv
myaku_store_list_sensors(MyakuStore *self, GError **error)
{
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql, "SELECT sensor FROM settings UNION SELECT sensor FROM recordings WHERE origin != 'file'"
           "  OR EXISTS (SELECT 1 FROM channels WHERE recording = id AND role LIKE 'red%')"
           "  EXCEPT SELECT '' ORDER BY sensor");

  while (myaku_query_next(rows)) {
    g_autofree char *name = myaku_query_dup_text(rows, 0);

    g_strv_builder_add(names, name);
  }
  return myaku_transaction_commit(sql, error) ? g_strv_builder_end(names) : NULL;
}

gboolean
myaku_store_set_recording_detail(MyakuStore *self, gint64 recording_id, const char *key,
                                 GVariant *value, GError **error)
{
  g_autoptr(GBytes) data = myaku_sql_pack_variant(value);
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_require_recording(sql, recording_id);
  myaku_sql_run(sql,
                data ? "REPLACE INTO details VALUES (?, ?, ?)"
                     : "DELETE FROM details WHERE recording = ? AND key = ?",
                SQL_INT(recording_id), SQL_TEXT(key), SQL_BYTES(data));
  myaku_sql_announce(sql, MYAKU_CHANGED_RESULTS);
  return myaku_transaction_commit(sql, error);
}

GVariant *
myaku_store_get_recording_details(MyakuStore *self, gint64 recording_id, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql, "SELECT key, value FROM details WHERE recording = ?", SQL_INT(recording_id));

  return commit_with_dictionary(sql, rows, error);
}
