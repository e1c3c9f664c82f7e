#include "store/findings.h"
#include "store/internal/checksum.h"
#include "store/internal/shared.h"

/* A list of beats is stored as a row of these, little-endian, and a checksum. */
typedef struct __attribute__((packed)) {
  guint64 time_s; /* IEEE 754, like the next three */
  guint32 lead_s;
  guint32 amplitude;
  guint32 quality;
  guint8 kind;
  guint8 after_gap;
} StoredBeat;

typedef union {
  double number;
  guint64 bits;
} Double;

typedef union {
  float number;
  guint32 bits;
} Float;

static const char *const signal_names[MYAKU_N_SIGNALS] = {
    [MYAKU_SIGNAL_ECG] = "ecg",
    [MYAKU_SIGNAL_PULSE] = "pulse",
    [MYAKU_SIGNAL_RESPIRATION] = "respiration",
};

static GBytes *
pack_beats(const GArray *beats)
{
  GByteArray *bytes = g_byte_array_new();

  for (guint i = 0; i < beats->len; i++) {
    const MyakuBeat *beat = myaku_beats_at(beats, i);
    StoredBeat stored = {
        .time_s = GUINT64_TO_LE((Double){beat->time_s}.bits),
        .lead_s = GUINT32_TO_LE((Float){beat->lead_s}.bits),
        .amplitude = GUINT32_TO_LE((Float){beat->amplitude}.bits),
        .quality = GUINT32_TO_LE((Float){beat->quality}.bits),
        .kind = beat->kind,
        .after_gap = beat->after_gap,
    };

    g_byte_array_append(bytes, (const guint8 *)&stored, sizeof stored);
  }
  return myaku_checksum_seal(bytes);
}

/* NULL if the data is damaged. */
static GArray *
unpack_beats(const guint8 *data, gsize size)
{
  if (size % sizeof(StoredBeat) != MYAKU_CHECKSUM_SIZE || !myaku_checksum_matches(data, size))
    return NULL;

  GArray *beats = myaku_beats_new();

  for (gsize i = 0; i < size / sizeof(StoredBeat); i++) {
    const StoredBeat *stored = (const StoredBeat *)data + i;
    MyakuBeat beat = {
        .time_s = (Double){.bits = GUINT64_FROM_LE(stored->time_s)}.number,
        .lead_s = (Float){.bits = GUINT32_FROM_LE(stored->lead_s)}.number,
        .amplitude = (Float){.bits = GUINT32_FROM_LE(stored->amplitude)}.number,
        .quality = (Float){.bits = GUINT32_FROM_LE(stored->quality)}.number,
        .kind = MIN(stored->kind, MYAKU_BEAT_DOUBTFUL),
        .after_gap = stored->after_gap,
    };

    g_array_append_val(beats, beat);
  }
  return beats;
}

/* In the edit's own transaction, so that a crash cannot leave results that pass for current. */
static void
note_edit(MyakuTransaction *sql, MyakuAuditAction action, gint64 recording_id, MyakuSignal signal)
{
  myaku_sql_audit(sql, action, 0, recording_id, signal_names[signal]);
  myaku_sql_outdate_results(sql, recording_id);
}

gboolean
myaku_store_set_beats(MyakuStore *self, gint64 recording_id, MyakuSignal signal, MyakuBeatList list,
                      const GArray *beats, GError **error)
{
  g_autoptr(GBytes) data = beats ? pack_beats(beats) : NULL;
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_require_recording(sql, recording_id);
  myaku_sql_run(sql,
                data ? "INSERT INTO beats VALUES (?1, ?2, ?3, ?4)"
                       "  ON CONFLICT DO UPDATE SET data = ?4 WHERE data != ?4"
                     : "DELETE FROM beats WHERE recording = ? AND signal = ? AND edited = ?",
                SQL_INT(recording_id), SQL_TEXT(signal_names[signal]), SQL_INT(list),
                SQL_BYTES(data));
  if (myaku_sql_count_changes(sql) > 0) {
    if (list == MYAKU_BEATS_EDITED)
      note_edit(sql, MYAKU_AUDIT_BEATS_EDITED, recording_id, signal);
    myaku_sql_announce(sql, MYAKU_CHANGED_RESULTS);
  }
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_get_beats(MyakuStore *self, gint64 recording_id, MyakuSignal signal, MyakuBeatList list,
                      GArray **beats, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) row = myaku_sql_query(
      sql, "SELECT data FROM beats WHERE recording = ? AND signal = ? AND edited = ?",
      SQL_INT(recording_id), SQL_TEXT(signal_names[signal]), SQL_INT(list));

  *beats = NULL;
  if (myaku_query_next(row)) {
    gsize size = 0;
    const guint8 *data = myaku_query_bytes(row, 0, &size);

    *beats = unpack_beats(data, size);
    if (!*beats)
      myaku_sql_fail_as_damaged(sql);
  }
  if (myaku_transaction_commit(sql, error))
    return TRUE;
  g_clear_pointer(beats, g_array_unref);
  return FALSE;
}

static GArray *
read_noise(MyakuTransaction *sql, gint64 recording_id, MyakuSignal signal)
{
  GArray *spans = g_array_new(FALSE, FALSE, sizeof(MyakuNoiseSpan));
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql, "SELECT from_s, to_s FROM noise WHERE recording = ? AND signal = ? ORDER BY from_s",
      SQL_INT(recording_id), SQL_TEXT(signal_names[signal]));

  while (myaku_query_next(rows)) {
    MyakuNoiseSpan span = {myaku_query_real(rows, 0), myaku_query_real(rows, 1)};

    g_array_append_val(spans, span);
  }
  return spans;
}

gboolean
myaku_store_set_noise(MyakuStore *self, gint64 recording_id, MyakuSignal signal,
                      const GArray *spans, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  g_autoptr(GArray) before = read_noise(sql, recording_id, signal);
  guint count = spans ? spans->len : 0;

  myaku_sql_require_recording(sql, recording_id);
  if (count == before->len &&
      (count == 0 || memcmp(spans->data, before->data, count * sizeof(MyakuNoiseSpan)) == 0))
    return myaku_transaction_commit(sql, error);

  myaku_sql_run(sql, "DELETE FROM noise WHERE recording = ? AND signal = ?", SQL_INT(recording_id),
                SQL_TEXT(signal_names[signal]));
  for (guint i = 0; i < count; i++) {
    const MyakuNoiseSpan *span = &g_array_index(spans, MyakuNoiseSpan, i);

    myaku_sql_run(sql, "INSERT INTO noise VALUES (?, ?, ?, ?)", SQL_INT(recording_id),
                  SQL_TEXT(signal_names[signal]), SQL_REAL(span->from_s), SQL_REAL(span->to_s));
  }
  note_edit(sql, MYAKU_AUDIT_NOISE_EDITED, recording_id, signal);
  return myaku_transaction_commit(sql, error);
}

GArray *
myaku_store_get_noise(MyakuStore *self, gint64 recording_id, MyakuSignal signal, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(GArray) spans = read_noise(sql, recording_id, signal);

  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&spans) : NULL;
}
