#include "store/recordings.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "store/internal/running.h"
#include "store/internal/shared.h"

#define SELECT_RECORDINGS                                                                          \
  "SELECT r.id, r.patient, p.id, origin, sensor, address, r.notes, started_unix_s, duration_s,"    \
  "  complete, results_version, results_outdated"                                                  \
  "  FROM recordings AS r LEFT JOIN patients AS p ON p.key = r.patient "
#define OLDEST_FIRST " ORDER BY started_unix_s, r.id"

MyakuRecording *
myaku_recording_copy(const MyakuRecording *self)
{
  MyakuRecording *copy = g_memdup2(self, sizeof *self);

  copy->patient_id = g_strdup(self->patient_id);
  copy->sensor = g_strdup(self->sensor);
  copy->address = g_strdup(self->address);
  copy->notes = g_strdup(self->notes);
  copy->results_version = g_strdup(self->results_version);
  return copy;
}

void
myaku_recording_free(MyakuRecording *self)
{
  g_free(self->patient_id);
  g_free(self->sensor);
  g_free(self->address);
  g_free(self->notes);
  g_free(self->results_version);
  g_free(self);
}

MyakuOrigin
myaku_query_origin(MyakuQuery *query, int column)
{
  const char *name = myaku_query_text(query, column);

  if (!name || g_str_equal(name, myaku_origin_to_name(MYAKU_ORIGIN_LIVE)))
    return MYAKU_ORIGIN_LIVE;
  return g_str_equal(name, myaku_origin_to_name(MYAKU_ORIGIN_FILE)) ? MYAKU_ORIGIN_FILE
                                                                    : MYAKU_ORIGIN_SIMULATED;
}

static MyakuRecording *
read_recording(MyakuStore *store, MyakuQuery *row)
{
  MyakuRecording *recording = g_new0(MyakuRecording, 1);

  recording->id = myaku_query_int(row, 0);
  recording->patient_key = myaku_query_int(row, 1);
  recording->patient_id = myaku_query_dup_text(row, 2);
  recording->origin = myaku_query_origin(row, 3);
  recording->sensor = myaku_query_dup_text(row, 4);
  recording->address = myaku_query_dup_text(row, 5);
  recording->notes = myaku_query_dup_text(row, 6);
  recording->started_unix_s = myaku_query_int(row, 7);
  recording->duration_s = myaku_query_real(row, 8);
  if (myaku_query_int(row, 9))
    recording->state = MYAKU_RECORDING_COMPLETE;
  else if (myaku_running_is_claimed(myaku_store_get_path(store), recording->id))
    recording->state = MYAKU_RECORDING_RUNNING;
  else
    recording->state = MYAKU_RECORDING_INTERRUPTED;
  recording->results_version = myaku_query_dup_text(row, 10);
  recording->results_outdated = myaku_query_int(row, 11) != 0;
  return recording;
}

void
myaku_sql_require_recording(MyakuTransaction *sql, gint64 id)
{
  if (!myaku_sql_get_int(sql, "SELECT 1 FROM recordings WHERE id = ?", SQL_INT(id)))
    myaku_sql_fail(sql, MYAKU_ERROR_NOT_FOUND, _("There is no recording %lld"), (long long)id);
}

MyakuRecording *
myaku_store_get_recording(MyakuStore *self, gint64 id, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) row = myaku_sql_query(sql, SELECT_RECORDINGS "WHERE r.id = ?", SQL_INT(id));
  g_autoptr(MyakuRecording) recording = myaku_query_next(row) ? read_recording(self, row) : NULL;

  myaku_sql_require_recording(sql, id);
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&recording) : NULL;
}

GPtrArray *
myaku_store_list_recordings(MyakuStore *self, gint64 patient_key, GError **error)
{
  g_autoptr(GPtrArray) list = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_recording_free);
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows =
      patient_key == MYAKU_ANY_PATIENT
          ? myaku_sql_query(sql, SELECT_RECORDINGS OLDEST_FIRST)
          : myaku_sql_query(sql, SELECT_RECORDINGS "WHERE r.patient IS ?" OLDEST_FIRST,
                            SQL_KEY(patient_key));

  while (myaku_query_next(rows))
    g_ptr_array_add(list, read_recording(self, rows));
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&list) : NULL;
}

void
myaku_sql_move_recording(MyakuTransaction *sql, gint64 id, gint64 patient_key)
{
  gint64 previous =
      myaku_sql_get_int(sql, "SELECT patient FROM recordings WHERE id = ?", SQL_INT(id));

  if (previous == patient_key)
    return;
  if (previous)
    myaku_sql_audit(sql, MYAKU_AUDIT_RECORDING_UNASSIGNED, previous, id, NULL);
  if (patient_key)
    myaku_sql_audit(sql, MYAKU_AUDIT_RECORDING_ASSIGNED, patient_key, id, NULL);
  myaku_sql_outdate_calibrated(sql, id);
  myaku_sql_run(sql, "UPDATE recordings SET patient = ? WHERE id = ?", SQL_KEY(patient_key),
                SQL_INT(id));
  myaku_sql_run(sql, "UPDATE cuff_readings SET patient = ? WHERE recording = ?",
                SQL_KEY(patient_key), SQL_INT(id));
  myaku_sql_outdate_calibrated(sql, id);
  myaku_sql_withdraw_personal_results(sql, id);
  myaku_sql_announce(sql, MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_CUFF);
}

void
myaku_sql_delete_recording(MyakuTransaction *sql, gint64 id)
{
  myaku_sql_outdate_calibrated(sql, id);
  myaku_sql_run(sql, "DELETE FROM cuff_readings WHERE recording = ? AND patient IS NULL",
                SQL_INT(id));
  myaku_sql_run(sql, "UPDATE cuff_readings SET at_s = 0, pairing = NULL WHERE recording = ?",
                SQL_INT(id));
  myaku_sql_run(sql, "DELETE FROM recordings WHERE id = ?", SQL_INT(id));
  myaku_sql_announce(sql, MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_RESULTS | MYAKU_CHANGED_CUFF);
}

gboolean
myaku_store_move_recording(MyakuStore *self, gint64 id, gint64 patient_key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_require_recording(sql, id);
  if (patient_key)
    myaku_sql_require_patient(sql, patient_key);
  myaku_sql_move_recording(sql, id, patient_key);
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_set_recording_notes(MyakuStore *self, gint64 id, const char *notes, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_require_recording(sql, id);
  myaku_sql_run(sql, "UPDATE recordings SET notes = ?1 WHERE id = ?2 AND notes != ?1",
                SQL_TEXT(myaku_text_or_empty(notes)), SQL_INT(id));
  if (myaku_sql_count_changes(sql) > 0) {
    myaku_sql_audit(sql, MYAKU_AUDIT_NOTES_EDITED, 0, id, NULL);
    myaku_sql_announce(sql, MYAKU_CHANGED_RECORDINGS);
  }
  return myaku_transaction_commit(sql, error);
}

static void
clear_event(gpointer event)
{
  g_free(((MyakuEvent *)event)->text);
}

GArray *
myaku_store_list_events(MyakuStore *self, gint64 recording_id, const char *category, GError **error)
{
  g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(MyakuEvent));
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      "SELECT key, time_s, category, value, phrase, number_1, number_2, text FROM events"
      "  WHERE recording = ? AND category = ifnull(?, category) ORDER BY time_s, key",
      SQL_INT(recording_id), SQL_TEXT(category));

  g_array_set_clear_func(events, clear_event);
  while (myaku_query_next(rows)) {
    MyakuEvent event = {
        .key = myaku_query_int(rows, 0),
        .time_s = myaku_query_real(rows, 1),
        .category = g_intern_string(myaku_query_text(rows, 2)),
        .value = myaku_query_real(rows, 3),
        .phrase = myaku_query_phrase(rows, 4),
        .text = myaku_query_dup_text(rows, 7),
    };

    g_array_append_val(events, event);
  }
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&events) : NULL;
}

static gboolean
commit_marks(MyakuTransaction *sql, gint64 recording_id, GError **error)
{
  myaku_sql_audit(sql, MYAKU_AUDIT_MARKS_EDITED, 0, recording_id, NULL);
  myaku_sql_announce(sql, MYAKU_CHANGED_RESULTS);
  return myaku_transaction_commit(sql, error);
}

gint64
myaku_store_add_mark(MyakuStore *self, gint64 recording_id, double time_s, const char *text,
                     GError **error)
{
  g_return_val_if_fail(isfinite(time_s), 0);

  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  MyakuPacket mark = {
      .kind = MYAKU_PACKET_EVENT, .time_s = time_s, .name = MYAKU_EVENT_MARK, .text = text};

  myaku_sql_require_recording(sql, recording_id);
  myaku_sql_add_packet(sql, recording_id, 0, &mark);

  gint64 key = myaku_sql_get_new_key(sql);

  return commit_marks(sql, recording_id, error) ? key : 0;
}

static gint64
get_recording_of_mark(MyakuTransaction *sql, gint64 key)
{
  gint64 id = myaku_sql_get_int(sql, "SELECT recording FROM events WHERE key = ? AND category = ?",
                                SQL_INT(key), SQL_TEXT(MYAKU_EVENT_MARK));

  if (!id)
    myaku_sql_fail(sql, MYAKU_ERROR_NOT_FOUND, _("The mark is no longer in the database"));
  return id;
}

gboolean
myaku_store_reword_mark(MyakuStore *self, gint64 key, const char *text, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  gint64 recording_id = get_recording_of_mark(sql, key);

  myaku_sql_run(sql, "UPDATE events SET text = ? WHERE key = ?", SQL_TEXT(text), SQL_INT(key));
  return commit_marks(sql, recording_id, error);
}

gboolean
myaku_store_remove_mark(MyakuStore *self, gint64 key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  gint64 recording_id = get_recording_of_mark(sql, key);

  myaku_sql_run(sql, "DELETE FROM events WHERE key = ?", SQL_INT(key));
  return commit_marks(sql, recording_id, error);
}
