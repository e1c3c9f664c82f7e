#include <glib/gi18n-lib.h>
#include <math.h>

#include "store/findings.h"
#include "store/internal/shared.h"

#define MEASURE_COLUMNS "has_value, value, uncertainty, grade, phrase, number_1, number_2"

/* What age, sex, a pacemaker or the patient's own cuff readings go into. */
static const MyakuMeasureId personal_measures[] = {
    MYAKU_MEASURE_DIABETES_RISK,      MYAKU_MEASURE_STRESS,
    MYAKU_MEASURE_ESTIMATED_SYSTOLIC, MYAKU_MEASURE_ESTIMATED_DIASTOLIC,
    MYAKU_MEASURE_SHAPE_SYSTOLIC,     MYAKU_MEASURE_SHAPE_DIASTOLIC,
    MYAKU_MEASURE_VASCULAR_AGE,
};

static MyakuMeasure
read_measure(MyakuQuery *row)
{
  if (!myaku_query_int(row, 0))
    return myaku_measure_reason(myaku_query_phrase(row, 4));
  return (MyakuMeasure){
      .has_value = TRUE,
      .value = myaku_query_real(row, 1),
      .uncertainty = myaku_query_real(row, 2),
      .grade = g_intern_string(myaku_query_text(row, 3)),
      .note = myaku_query_phrase(row, 4),
  };
}

static void
write_measure(MyakuTransaction *sql, gint64 recording_id, MyakuMeasureId id,
              const MyakuMeasure *measure)
{
  MyakuPhrase phrase = measure->has_value ? measure->note : measure->reason;

  myaku_sql_run(sql, "REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                SQL_INT(recording_id), SQL_TEXT(myaku_measure_id_to_key(id)),
                SQL_INT(!!measure->has_value), SQL_REAL(measure->has_value ? measure->value : 0),
                SQL_REAL(fmax(measure->uncertainty, 0)), SQL_TEXT(measure->grade),
                SQL_PHRASE(phrase));
}

static char *
digest_results(MyakuTransaction *sql, gint64 recording_id)
{
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      "SELECT results_version, measure, " MEASURE_COLUMNS
      "  FROM recordings LEFT JOIN results ON recording = id WHERE id = ? ORDER BY measure",
      SQL_INT(recording_id));

  while (myaku_query_next(rows))
    myaku_query_digest_row(rows, checksum);
  return g_strdup(g_checksum_get_string(checksum));
}

gboolean
myaku_store_set_results(MyakuStore *self, gint64 recording_id, const MyakuMeasures *measures,
                        GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  g_autofree char *before = digest_results(sql, recording_id);

  myaku_sql_require_recording(sql, recording_id);
  myaku_sql_run(sql, "DELETE FROM results WHERE recording = ?", SQL_INT(recording_id));
  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++)
    if (myaku_measure_applies(&measures->of[id]))
      write_measure(sql, recording_id, id, &measures->of[id]);
  myaku_sql_run(sql, "UPDATE recordings SET results_version = ?, results_outdated = 0 WHERE id = ?",
                SQL_TEXT(MYAKU_VERSION), SQL_INT(recording_id));

  g_autofree char *after = digest_results(sql, recording_id);

  /* Every export analyses again, and mostly finds what is there. */
  if (!g_str_equal(before, after))
    myaku_sql_audit(sql, MYAKU_AUDIT_RESULTS_SAVED, 0, recording_id, MYAKU_VERSION);
  myaku_sql_announce(sql, MYAKU_CHANGED_RESULTS);
  return myaku_transaction_commit(sql, error);
}

void
myaku_sql_outdate_results(MyakuTransaction *sql, gint64 recording_id)
{
  myaku_sql_run(sql,
                "UPDATE recordings SET results_outdated = results_version NOT NULL WHERE id = ?",
                SQL_INT(recording_id));
  myaku_sql_announce(sql, MYAKU_CHANGED_RESULTS);
}

void
myaku_sql_withdraw_personal_results(MyakuTransaction *sql, gint64 recording_id)
{
  MyakuMeasure withdrawn = myaku_measure_reason(
      MYAKU_PHRASE(N_("The patient’s details changed; open the recording to analyse it again")));

  for (gsize i = 0; i < G_N_ELEMENTS(personal_measures); i++)
    if (myaku_sql_get_int(sql, "SELECT 1 FROM results WHERE recording = ? AND measure = ?",
                          SQL_INT(recording_id),
                          SQL_TEXT(myaku_measure_id_to_key(personal_measures[i]))))
      write_measure(sql, recording_id, personal_measures[i], &withdrawn);
  myaku_sql_outdate_results(sql, recording_id);
}

void
myaku_sql_outdate_calibrated(MyakuTransaction *sql, gint64 recording_id)
{
  myaku_sql_run(sql,
                "UPDATE recordings AS r SET results_outdated = r.results_version NOT NULL"
                "  FROM recordings AS own WHERE own.id = ?1 AND r.patient = own.patient"
                "  AND r.sensor = own.sensor AND r.origin = own.origin"
                "  AND (r.started_unix_s, r.id) >= (own.started_unix_s, own.id)"
                "  AND ?1 IN (SELECT recording FROM cuff_readings WHERE pairing NOT NULL"
                "    AND patient = own.patient)",
                SQL_INT(recording_id));
  if (myaku_sql_count_changes(sql) > 0)
    myaku_sql_announce(sql, MYAKU_CHANGED_RESULTS);
}

gboolean
myaku_store_get_results(MyakuStore *self, gint64 recording_id, MyakuMeasures *measures,
                        GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql, "SELECT " MEASURE_COLUMNS ", measure FROM results WHERE recording = ?",
                      SQL_INT(recording_id));

  *measures = (MyakuMeasures){0};
  myaku_sql_require_recording(sql, recording_id);
  while (myaku_query_next(rows)) {
    MyakuMeasureId id = 0;

    /* A later version may have stored measures that this one does not know. */
    if (myaku_measure_id_from_key(myaku_text_or_empty(myaku_query_text(rows, 7)), &id))
      measures->of[id] = read_measure(rows);
  }
  return myaku_transaction_commit(sql, error);
}

GArray *
myaku_store_get_trend(MyakuStore *self, gint64 patient_key, MyakuMeasureId id, GError **error)
{
  g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(MyakuTrendPoint));
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      "SELECT " MEASURE_COLUMNS ", id, started_unix_s, origin"
      "  FROM recordings JOIN results ON recording = id"
      "  WHERE patient = ? AND measure = ? AND has_value ORDER BY started_unix_s, id",
      SQL_INT(patient_key), SQL_TEXT(myaku_measure_id_to_key(id)));

  while (myaku_query_next(rows)) {
    MyakuTrendPoint point = {myaku_query_int(rows, 7), myaku_query_int(rows, 8),
                             myaku_query_origin(rows, 9), read_measure(rows)};

    g_array_append_val(points, point);
  }
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&points) : NULL;
}
