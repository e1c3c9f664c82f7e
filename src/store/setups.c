#include "store/internal/blocks.h"
#include "store/internal/shared.h"
#include "store/recordings.h"

static const char *const interval_names[] = {
    [MYAKU_INTERVALS_NONE] = NULL,
    [MYAKU_INTERVALS_ECG] = "ecg",
    [MYAKU_INTERVALS_PULSE] = "pulse",
};

gint64
myaku_sql_add_recording(MyakuTransaction *sql, const MyakuSetup *setup, gint64 patient_key,
                        const char *address, gint64 started_unix_s)
{
  /* If the patient was erased meanwhile, the recording is still worth keeping. */
  myaku_sql_run(
      sql,
      "INSERT INTO recordings (patient, origin, sensor, address, intervals,"
      "  started_unix_s) VALUES ((SELECT key FROM patients WHERE key = ?), ?, ?, ?, ?, ?)",
      SQL_INT(patient_key), SQL_TEXT(myaku_origin_to_name(setup->origin)),
      SQL_TEXT(myaku_text_or_empty(setup->name)), SQL_TEXT(myaku_text_or_empty(address)),
      SQL_TEXT(interval_names[setup->intervals]), SQL_INT(started_unix_s));

  gint64 id = myaku_sql_get_new_key(sql);

  for (guint i = 0; i < setup->n_channels; i++) {
    const MyakuChannel *channel = &setup->channels[i];

    myaku_sql_run(sql, "INSERT INTO channels VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", SQL_INT(id),
                  SQL_INT(i), SQL_TEXT(channel->name), SQL_TEXT(channel->unit),
                  SQL_TEXT(myaku_role_to_name(channel->role)), SQL_REAL(channel->rate_hz),
                  SQL_REAL(channel->offset_s), SQL_REAL(channel->scale),
                  SQL_REAL(channel->baseline), SQL_INT(channel->min), SQL_INT(channel->max));
  }
  for (guint i = 0; i < setup->n_controls; i++) {
    const MyakuControl *control = &setup->controls[i];

    myaku_sql_run(sql, "INSERT INTO controls VALUES (?, ?, ?, ?, ?, ?)", SQL_INT(id), SQL_INT(i),
                  SQL_TEXT(control->name), SQL_INT(control->min), SQL_INT(control->max),
                  SQL_INT(control->value));
  }
  myaku_sql_audit(sql, MYAKU_AUDIT_RECORDING_STARTED, 0, id, myaku_origin_to_name(setup->origin));
  myaku_sql_announce(sql, MYAKU_CHANGED_RECORDINGS);
  return id;
}

static void
read_channels(MyakuTransaction *sql, gint64 recording_id, MyakuSetup *setup)
{
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql,
                      "SELECT name, unit, role, rate_hz, offset_s, scale, baseline, min, max"
                      "  FROM channels WHERE recording = ? ORDER BY number",
                      SQL_INT(recording_id));

  while (myaku_query_next(rows)) {
    MyakuChannel channel = {
        .name = myaku_query_text(rows, 0),
        .unit = myaku_query_text(rows, 1),
        .role = myaku_role_from_name(myaku_text_or_empty(myaku_query_text(rows, 2))),
        .rate_hz = myaku_query_real(rows, 3),
        .offset_s = myaku_query_real(rows, 4),
        .scale = myaku_query_real(rows, 5),
        .baseline = myaku_query_real(rows, 6),
        .min = (gint32)myaku_query_int(rows, 7),
        .max = (gint32)myaku_query_int(rows, 8),
        .n_samples = myaku_blocks_get_end(sql, recording_id, setup->n_channels),
    };

    myaku_setup_add_channel(setup, &channel);
  }
}

static void
read_controls(MyakuTransaction *sql, gint64 recording_id, MyakuSetup *setup)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql, "SELECT name, min, max, value FROM controls WHERE recording = ? ORDER BY number",
      SQL_INT(recording_id));

  while (myaku_query_next(rows)) {
    MyakuControl control = {
        .name = myaku_text_or_empty(myaku_query_text(rows, 0)),
        .min = (gint32)myaku_query_int(rows, 1),
        .max = (gint32)myaku_query_int(rows, 2),
        .value = (gint32)myaku_query_int(rows, 3),
    };

    myaku_setup_add_control(setup, &control);
  }
}

MyakuSetup *
myaku_store_get_setup(MyakuStore *self, gint64 recording_id, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) row = myaku_sql_query(
      sql, "SELECT sensor, origin, intervals FROM recordings WHERE id = ?", SQL_INT(recording_id));
  g_autoptr(MyakuSetup) setup = NULL;

  myaku_sql_require_recording(sql, recording_id);
  if (myaku_query_next(row)) {
    setup = myaku_setup_new(myaku_query_text(row, 0), myaku_query_origin(row, 1));
    for (guint kind = 0; kind < G_N_ELEMENTS(interval_names); kind++)
      if (g_strcmp0(myaku_query_text(row, 2), interval_names[kind]) == 0)
        setup->intervals = kind;
    read_channels(sql, recording_id, setup);
    read_controls(sql, recording_id, setup);
  }
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&setup) : NULL;
}
