#include "store/cuff.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "store/internal/shared.h"

#define SECONDS_PER_MINUTE 60

#define SELECT_ENTRIES                                                                             \
  "SELECT key, c.patient, taken_unix_s, systolic_mmhg, diastolic_mmhg, mean_mmhg, pulse_bpm,"      \
  "  moved, loose_cuff, irregular_pulse, arm, posture, after_exercise, source, excluded, note,"    \
  "  recording, at_s, pairing, sensor, origin, started_unix_s"                                     \
  "  FROM cuff_readings AS c LEFT JOIN recordings ON id = recording "
#define OLDEST_FIRST " ORDER BY taken_unix_s, key"

MyakuCuffEntry *
myaku_cuff_entry_copy(const MyakuCuffEntry *self)
{
  MyakuCuffEntry *copy = g_memdup2(self, sizeof *self);

  copy->note = g_strdup(self->note);
  copy->pairing = self->pairing ? g_variant_ref(self->pairing) : NULL;
  copy->sensor = g_strdup(self->sensor);
  return copy;
}

void
myaku_cuff_entry_free(MyakuCuffEntry *self)
{
  g_free(self->note);
  g_clear_pointer(&self->pairing, g_variant_unref);
  g_free(self->sensor);
  g_free(self);
}

static MyakuCuffEntry *
read_entry(MyakuQuery *row)
{
  MyakuCuffEntry entry = {
      .key = myaku_query_int(row, 0),
      .patient_key = myaku_query_int(row, 1),
      .reading.taken_unix_s = myaku_query_int(row, 2),
      .reading.systolic_mmhg = myaku_query_real(row, 3),
      .reading.diastolic_mmhg = myaku_query_real(row, 4),
      .reading.mean_mmhg = myaku_query_real(row, 5),
      .reading.pulse_bpm = myaku_query_real(row, 6),
      .reading.moved = myaku_query_int(row, 7) != 0,
      .reading.loose_cuff = myaku_query_int(row, 8) != 0,
      .reading.irregular_pulse = myaku_query_int(row, 9) != 0,
      .arm = (MyakuArm)myaku_query_int(row, 10),
      .posture = (MyakuPosture)myaku_query_int(row, 11),
      .after_exercise = myaku_query_int(row, 12) != 0,
      .source = (MyakuCuffSource)myaku_query_int(row, 13),
      .excluded = myaku_query_int(row, 14) != 0,
      .note = myaku_query_dup_text(row, 15),
      .recording_id = myaku_query_int(row, 16),
      .at_s = myaku_query_real(row, 17),
      .pairing = myaku_query_dup_variant(row, 18),
      .sensor = myaku_query_dup_text(row, 19),
      .origin = myaku_query_origin(row, 20),
      .started_unix_s = myaku_query_int(row, 21),
  };

  if (entry.pairing && !g_variant_is_of_type(entry.pairing, G_VARIANT_TYPE_VARDICT))
    g_clear_pointer(&entry.pairing, g_variant_unref);
  return g_memdup2(&entry, sizeof entry);
}

static void
require_sound_entry(MyakuTransaction *sql, const MyakuCuffEntry *entry)
{
  const MyakuCuffReading *reading = &entry->reading;

  if (!(reading->diastolic_mmhg > 0 && reading->systolic_mmhg > reading->diastolic_mmhg &&
        isfinite(reading->systolic_mmhg)))
    myaku_sql_fail(sql, MYAKU_ERROR_INVALID,
                   _("The systolic pressure must be above the diastolic, and both above zero"));
  if (!entry->patient_key && !entry->recording_id)
    myaku_sql_fail(sql, MYAKU_ERROR_INVALID, _("A cuff reading needs a patient or a recording"));
  if (entry->patient_key)
    myaku_sql_require_patient(sql, entry->patient_key);
  if (!entry->recording_id)
    return;
  myaku_sql_require_recording(sql, entry->recording_id);
  if (entry->patient_key != myaku_sql_get_int(sql, "SELECT patient FROM recordings WHERE id = ?",
                                              SQL_INT(entry->recording_id)))
    myaku_sql_fail(sql, MYAKU_ERROR_INVALID, _("Recording %lld is not of this patient"),
                   (long long)entry->recording_id);
}

static gint64
get_time_taken(MyakuTransaction *sql, const MyakuCuffEntry *entry)
{
  if (entry->reading.taken_unix_s)
    return entry->reading.taken_unix_s;
  if (!entry->recording_id)
    return myaku_now_unix_s();
  return myaku_sql_get_int(sql, "SELECT started_unix_s + ? FROM recordings WHERE id = ?",
                           SQL_REAL(entry->at_s), SQL_INT(entry->recording_id));
}

/* Inserts a row if the key is 0. Returns the key. */
static gint64
write_entry(MyakuTransaction *sql, gint64 key, const MyakuCuffEntry *entry)
{
  const MyakuCuffReading *reading = &entry->reading;
  g_autoptr(GBytes) pairing = myaku_sql_pack_variant(entry->pairing);

  require_sound_entry(sql, entry);
  myaku_sql_run(
      sql,
      "REPLACE INTO cuff_readings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      SQL_KEY(key), SQL_KEY(entry->patient_key), SQL_INT(get_time_taken(sql, entry)),
      SQL_REAL(reading->systolic_mmhg), SQL_REAL(reading->diastolic_mmhg),
      SQL_REAL(reading->mean_mmhg), SQL_REAL(reading->pulse_bpm), SQL_INT(!!reading->moved),
      SQL_INT(!!reading->loose_cuff), SQL_INT(!!reading->irregular_pulse), SQL_INT(entry->arm),
      SQL_INT(entry->posture), SQL_INT(!!entry->after_exercise), SQL_INT(entry->source),
      SQL_INT(!!entry->excluded), SQL_TEXT(entry->note), SQL_KEY(entry->recording_id),
      SQL_REAL(entry->at_s), SQL_BYTES(pairing));
  return myaku_sql_get_new_key(sql);
}

static void
require_entry(MyakuTransaction *sql, gint64 key)
{
  if (!myaku_sql_get_int(sql, "SELECT 1 FROM cuff_readings WHERE key = ?", SQL_INT(key)))
    myaku_sql_fail(sql, MYAKU_ERROR_NOT_FOUND, _("There is no cuff reading %lld"), (long long)key);
}

static void
outdate_calibrated(MyakuTransaction *sql, gint64 key)
{
  myaku_sql_outdate_calibrated(
      sql,
      myaku_sql_get_int(sql, "SELECT recording FROM cuff_readings WHERE key = ?", SQL_INT(key)));
}

static void
note_change(MyakuTransaction *sql, MyakuAuditAction action, gint64 key)
{
  g_autofree char *detail = g_strdup_printf("#%" G_GINT64_FORMAT, key);
  g_autoptr(MyakuQuery) row = myaku_sql_query(
      sql, "SELECT patient, recording FROM cuff_readings WHERE key = ?", SQL_INT(key));

  if (myaku_query_next(row))
    myaku_sql_audit(sql, action, myaku_query_int(row, 0), myaku_query_int(row, 1), detail);
  myaku_sql_announce(sql, MYAKU_CHANGED_CUFF);
}

gint64
myaku_store_add_cuff(MyakuStore *self, const MyakuCuffEntry *entry, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  gint64 key = write_entry(sql, 0, entry);

  outdate_calibrated(sql, key);
  note_change(sql, MYAKU_AUDIT_CUFF_ADDED, key);
  return myaku_transaction_commit(sql, error) ? key : 0;
}

/* Finds a reading up to `last_key` that equals the entry and has not yet stood for another. */
static gboolean
claim_twin(MyakuTransaction *sql, const MyakuCuffEntry *entry, gint64 last_key, GHashTable *claimed)
{
  gint64 taken_unix_s = get_time_taken(sql, entry);
  g_autoptr(MyakuQuery) twins = myaku_sql_query(
      sql,
      "SELECT key FROM cuff_readings WHERE patient = ?1 AND taken_unix_s BETWEEN ?2 AND ?2 + 59"
      "  AND round(systolic_mmhg) = round(?3) AND round(diastolic_mmhg) = round(?4) AND key <= ?5",
      SQL_INT(entry->patient_key), SQL_INT(taken_unix_s - taken_unix_s % SECONDS_PER_MINUTE),
      SQL_REAL(entry->reading.systolic_mmhg), SQL_REAL(entry->reading.diastolic_mmhg),
      SQL_INT(last_key));

  while (myaku_query_next(twins))
    if (g_hash_table_add(claimed, g_strdup(myaku_query_text(twins, 0))))
      return TRUE;
  return FALSE;
}

gboolean
myaku_store_import_cuffs(MyakuStore *self, const MyakuCuffEntry *entries, guint count,
                         guint *n_added, GError **error)
{
  g_autoptr(GHashTable) claimed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  gint64 last_key = myaku_sql_get_int(sql, "SELECT max(key) FROM cuff_readings");

  for (guint i = 0; i < count; i++)
    if (!claim_twin(sql, &entries[i], last_key, claimed))
      write_entry(sql, 0, &entries[i]);

  g_autoptr(MyakuQuery) added = myaku_sql_query(
      sql, "SELECT patient, count(*) FROM cuff_readings WHERE key > ? GROUP BY patient",
      SQL_INT(last_key));

  while (myaku_query_next(added))
    myaku_sql_audit(sql, MYAKU_AUDIT_CUFF_IMPORTED, myaku_query_int(added, 0), 0,
                    myaku_query_text(added, 1));
  myaku_sql_announce(sql, MYAKU_CHANGED_CUFF);
  if (n_added)
    *n_added = count - g_hash_table_size(claimed);
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_update_cuff(MyakuStore *self, const MyakuCuffEntry *entry, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  require_entry(sql, entry->key);
  /* Twice, since it may pass to another recording. */
  outdate_calibrated(sql, entry->key);
  write_entry(sql, entry->key, entry);
  outdate_calibrated(sql, entry->key);
  note_change(sql, MYAKU_AUDIT_CUFF_EDITED, entry->key);
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_set_cuff_pairing(MyakuStore *self, gint64 key, GVariant *pairing, GError **error)
{
  g_autoptr(GBytes) data = myaku_sql_pack_variant(pairing);
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  require_entry(sql, key);
  myaku_sql_run(sql, "UPDATE cuff_readings SET pairing = ?1 WHERE key = ?2 AND pairing IS NOT ?1",
                SQL_BYTES(data), SQL_INT(key));
  if (myaku_sql_count_changes(sql) > 0) {
    outdate_calibrated(sql, key);
    myaku_sql_announce(sql, MYAKU_CHANGED_CUFF);
  }
  return myaku_transaction_commit(sql, error);
}

MyakuCuffEntry *
myaku_store_get_cuff(MyakuStore *self, gint64 key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) row = myaku_sql_query(sql, SELECT_ENTRIES "WHERE key = ?", SQL_INT(key));
  g_autoptr(MyakuCuffEntry) entry = myaku_query_next(row) ? read_entry(row) : NULL;

  require_entry(sql, key);
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&entry) : NULL;
}

static GPtrArray *
list_entries(MyakuStore *self, const char *statement, gint64 key, GError **error)
{
  g_autoptr(GPtrArray) list = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_cuff_entry_free);
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(sql, statement, SQL_KEY(key));

  while (myaku_query_next(rows))
    g_ptr_array_add(list, read_entry(rows));
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&list) : NULL;
}

GPtrArray *
myaku_store_list_cuffs(MyakuStore *self, gint64 patient_key, GError **error)
{
  if (patient_key == MYAKU_ANY_PATIENT)
    return list_entries(self, SELECT_ENTRIES OLDEST_FIRST, 0, error);
  return list_entries(self, SELECT_ENTRIES "WHERE c.patient IS ?" OLDEST_FIRST, patient_key, error);
}

GPtrArray *
myaku_store_list_recording_cuffs(MyakuStore *self, gint64 recording_id, GError **error)
{
  return list_entries(self, SELECT_ENTRIES "WHERE recording = ?" OLDEST_FIRST, recording_id, error);
}

GPtrArray *
myaku_store_list_paired_cuffs(MyakuStore *self, GError **error)
{
  return list_entries(self, SELECT_ENTRIES "WHERE pairing NOT NULL" OLDEST_FIRST, 0, error);
}
