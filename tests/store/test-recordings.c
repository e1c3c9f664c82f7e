/* What is recorded comes back the same, however it is read. */
#include <math.h>

#include "store/audit.h"
#include "store/clinic.h"
#include "store/findings.h"
#include "store/internal/checksum.h"
#include "store/internal/codec.h"
#include "store/replay.h"
#include "store/waveforms.h"

static gint32
make_hard_sample(GRand *random, guint kind, gsize i)
{
  switch (kind) {
  case 0:
    return -7;
  case 1:
    return i % 2 ? G_MININT32 : G_MAXINT32;
  case 2:
    return (gint32)g_rand_int(random);
  case 3:
    return g_rand_int_range(random, 0, 90) ? 0 : G_MAXINT32;
  case 4:
    return (gint32)(round(50 * sin((double)i / 40)) * 977.517);
  default:
    return (gint32)(1e6 * sin((double)i / 40)) + g_rand_int_range(random, -3, 4);
  }
}

static void
test_codec_round_trip(void)
{
  static const gsize counts[] = {1, 2, 64, 65, 66, 1000};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  gint32 values[1000];
  gint32 decoded[1000];

  for (guint kind = 0; kind < 6; kind++) {
    for (gsize c = 0; c < G_N_ELEMENTS(counts); c++) {
      for (gsize i = 0; i < counts[c]; i++)
        values[i] = make_hard_sample(random, kind, i);

      g_autoptr(GBytes) packed = myaku_codec_encode(values, counts[c]);

      g_assert_true(myaku_codec_decode(g_bytes_get_data(packed, NULL), g_bytes_get_size(packed),
                                       decoded, counts[c]));
      g_assert_cmpmem(decoded, counts[c] * sizeof(gint32), values, counts[c] * sizeof(gint32));
    }
  }
}

/* Worked out from the description in codec.h: 2 levels, 10 and 1010, and the ranks 1, 1, 1. */
static void
test_codec_reads_ranks(void)
{
  const guint32 fields[][2] = {{2, 8}, {2, 32},    {10, 32}, {0, 2}, {11, 5},
                               {1, 1}, {2000, 11}, {1, 32},  {0, 2}, {31, 5}};
  GByteArray *bytes = g_byte_array_new();
  guint at = 0;
  gint32 values[3];

  for (gsize i = 0; i < G_N_ELEMENTS(fields); i++) {
    for (guint bit = 0; bit < fields[i][1]; bit++, at++) {
      if (at % 8 == 0)
        g_byte_array_append(bytes, (const guint8 *)"", 1);
      bytes->data[at / 8] |= (fields[i][0] >> bit & 1) << at % 8;
    }
  }

  g_autoptr(GBytes) sealed = myaku_checksum_seal(bytes);

  g_assert_true(
      myaku_codec_decode(g_bytes_get_data(sealed, NULL), g_bytes_get_size(sealed), values, 3));
  g_assert_true(values[0] == 1010 && values[1] == 1010 && values[2] == 1010);
}

static void
test_codec_notices_damage(void)
{
  gint32 values[300];

  for (gsize i = 0; i < G_N_ELEMENTS(values); i++)
    values[i] = clinic_sample(0, (gint64)i);

  gsize size = 0;
  g_autofree guint8 *data =
      g_bytes_unref_to_data(myaku_codec_encode(values, G_N_ELEMENTS(values)), &size);

  g_assert_cmpuint(size, <, G_N_ELEMENTS(values));
  for (gsize bit = 0; bit < size * 8; bit++) {
    data[bit / 8] ^= 1U << bit % 8;
    g_assert_false(myaku_codec_decode(data, size, values, G_N_ELEMENTS(values)));
    data[bit / 8] ^= 1U << bit % 8;
    g_assert_false(myaku_codec_decode(data, bit / 8, values, G_N_ELEMENTS(values)));
  }
  g_assert_false(myaku_codec_decode(data, size, values, 200));
}

static void
log_packet(const MyakuPacket *packet, gpointer log)
{
  g_autofree char *phrase = myaku_phrase_to_english(&packet->phrase);

  if (packet->kind != MYAKU_PACKET_SAMPLES)
    g_string_append_printf(log, "%d %.17g %s %.17g %s %s\n", packet->kind, packet->time_s,
                           packet->name ? packet->name : "-", packet->value, phrase,
                           packet->text ? packet->text : "-");
}

static char *
replay_others(MyakuStore *store, gint64 id, double from_s, double step_s)
{
  g_autoptr(MyakuSource) source = myaku_store_open_source(store, id, from_s, NULL);
  GString *log = g_string_new(NULL);
  MyakuSink sink = {log_packet, log};

  for (int i = 1; !myaku_source_is_finished(source); i++)
    assert_succeeds(myaku_source_read(source, i * step_s, &sink, &error));
  return g_string_free(log, FALSE);
}

static void
test_every_kind_of_packet(void)
{
  const MyakuPacket packets[] = {
      {MYAKU_PACKET_CONTROL, .time_s = 0, .name = "led", .value = 40},
      {MYAKU_PACKET_STATE, .time_s = 0.1, .name = MYAKU_STATE_LEAD_OFF, .value = 1},
      {MYAKU_PACKET_STATE, .time_s = 0.1, .name = MYAKU_STATE_LEAD_OFF, .value = 0},
      {MYAKU_PACKET_COMMAND, .time_s = 1, .name = "adjust-gain"},
      {MYAKU_PACKET_INTERVAL, .time_s = 1.0 / 3 + 1, .value = 812.5},
      {MYAKU_PACKET_INTERVAL, .time_s = 2, .name = MYAKU_DOUBTFUL, .value = 400},
      {MYAKU_PACKET_READING, .time_s = 70, .name = "spo2", .value = NAN},
      {MYAKU_PACKET_EVENT, .time_s = 71, .name = MYAKU_EVENT_GAIN,
       .phrase = MYAKU_PHRASE("From {1} to {2}", 3, 4.5)},
      {MYAKU_PACKET_EVENT, .time_s = 200, .name = MYAKU_EVENT_MARK, .text = "<b>立位</b>'"},
  };
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, 0);
  g_autoptr(GString) all = g_string_new(NULL);
  g_autoptr(GString) late = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(packets); i++) {
    myaku_recorder_push(recorder, &packets[i]);
    log_packet(&packets[i], all);
    if (packets[i].kind != MYAKU_PACKET_INTERVAL)
      log_packet(&packets[i], late);
  }
  myaku_recorder_push(recorder, &(MyakuPacket){MYAKU_PACKET_CUFF, .cuff = &(MyakuCuffReading){1}});
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));

  g_autofree char *in_steps = replay_others(store, myaku_recorder_get_id(recorder), 0, 0.7);
  g_autofree char *from_later = replay_others(store, myaku_recorder_get_id(recorder), 10, 1000);

  g_assert_cmpstr(in_steps, ==, all->str);
  g_assert_cmpstr(from_later, ==, late->str);
}

/* 0 to 100 s and 110 to 150 s, saved in many small parts and left running. */
static MyakuRecorder *
record_with_gap(MyakuStore *store)
{
  MyakuRecorder *recorder = clinic_start(store, 0);

  for (int second = 0; second < 150; second += 10) {
    if (second != 100)
      clinic_push(recorder, second, second + 10);
    assert_succeeds(myaku_recorder_flush(recorder, &error));
  }
  clinic_push(recorder, 20, 21);
  assert_succeeds(myaku_recorder_flush(recorder, &error));
  return recorder;
}

typedef struct {
  MyakuSetup *setup;
  double from_s;
  double until_s;
  gint64 count;
} Window;

static void
check_within_window(const MyakuPacket *packet, gpointer data)
{
  Window *window = data;
  const MyakuSamples *samples = &packet->samples;
  const MyakuChannel *channel = &window->setup->channels[samples->channel];

  g_assert_cmpint(samples->index, >=, myaku_channel_index_at(channel, window->from_s));
  g_assert_cmpint(samples->index + (gint64)samples->count, <=,
                  myaku_channel_index_at(channel, window->until_s));
  g_assert_cmpint(samples->values[0], ==, clinic_sample(samples->channel, samples->index));
  window->count += (gint64)samples->count;
}

static void
test_samples_and_gaps(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuRecorder) recorder = record_with_gap(store);
  gint64 id = myaku_recorder_get_id(recorder);

  g_assert_cmpint(clinic_get_state(store, id), ==, MYAKU_RECORDING_RUNNING);
  g_assert_cmpint(clinic_count_samples(store, id), ==, 140 * CLINIC_ECG_HZ);

  /* Opened on pieces, and read after blocks have replaced them. */
  g_autoptr(MyakuSource) source = myaku_store_open_source(store, id, 90, NULL);
  Window window = {myaku_source_get_setup(source), .until_s = 90};
  MyakuSink sink = {check_within_window, &window};

  clinic_push(recorder, 150, 160);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  g_assert_cmpint(clinic_get_state(store, id), ==, MYAKU_RECORDING_COMPLETE);
  g_assert_cmpint(clinic_count_samples(store, id), ==, 150 * CLINIC_ECG_HZ);
  while (!myaku_source_is_finished(source)) {
    window.from_s = window.until_s;
    window.until_s += 0.37;
    assert_succeeds(myaku_source_read(source, window.until_s, &sink, &error));
  }
  g_assert_cmpint(window.count, ==, 50 * (CLINIC_ECG_HZ + CLINIC_LIGHT_HZ));
  g_assert_cmpfloat(myaku_source_get_duration_s(source), ==, 150);
  g_assert_cmpstr(window.setup->channels[0].name, ==, "II");
  g_assert_cmpfloat(window.setup->channels[1].offset_s, ==, 0.004);
  g_assert_cmpint(window.setup->controls[0].value, ==, 31);
  g_assert_cmpint(window.setup->origin, ==, MYAKU_ORIGIN_SIMULATED);
}

/* Columns are chosen to begin on the outline's steps, so that both ways must be exact. */
static void
check_envelope(MyakuWaveforms *waveforms, guint number, const double *values, gsize count,
               gsize per_column)
{
  const MyakuChannel *channel = &myaku_waveforms_get_setup(waveforms)->channels[number];
  gsize n_columns = count / per_column;
  g_autofree double *lows = g_new(double, n_columns);
  g_autofree double *highs = g_new(double, n_columns);

  assert_succeeds(
      myaku_waveforms_read_envelope(waveforms, number, channel->offset_s,
                                    myaku_channel_time_s(channel, (gint64)(n_columns * per_column)),
                                    lows, highs, n_columns, &error));
  for (gsize column = 0; column < n_columns; column++) {
    double low = NAN;
    double high = NAN;

    for (gsize i = column * per_column; i < (column + 1) * per_column; i++) {
      low = fmin(low, values[i]);
      high = fmax(high, values[i]);
    }
    g_assert_true(isnan(low) ? isnan(lows[column]) : lows[column] == low && highs[column] == high);
  }
}

static void
test_waveforms(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuRecorder) recorder = record_with_gap(store);
  g_autoptr(MyakuWaveforms) waveforms =
      myaku_store_open_waveforms(store, myaku_recorder_get_id(recorder), NULL);

  for (guint number = 0; number < 2; number++) {
    const MyakuChannel *channel = &myaku_waveforms_get_setup(waveforms)->channels[number];
    gint64 rate_hz = (gint64)channel->rate_hz;
    gsize count = (gsize)(161 * rate_hz);
    g_autofree double *values = g_new(double, count);

    assert_succeeds(myaku_waveforms_read(waveforms, number, -rate_hz, values, count, &error));
    for (gint64 index = -rate_hz; index < 160 * rate_hz; index++) {
      gboolean exists = index >= 0 && index < 150 * rate_hz && index / (10 * rate_hz) != 10;
      double value = values[index + rate_hz];

      g_assert_true(exists ? value == myaku_channel_physical(channel, clinic_sample(number, index))
                           : isnan(value));
    }
    check_envelope(waveforms, number, values + rate_hz, count - rate_hz, 37);
    check_envelope(waveforms, number, values + rate_hz, count - rate_hz, 512);
  }
}

static void
test_assign_and_abandon(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 0);
  g_autoptr(MyakuRecorder) recorder = record_with_gap(store);
  gint64 id = myaku_recorder_get_id(recorder);

  myaku_recorder_set_patient(recorder, key);
  assert_succeeds(myaku_recorder_flush(recorder, &error));

  g_autoptr(GPtrArray) own = myaku_store_list_recordings(store, key, NULL);
  g_autoptr(GPtrArray) unassigned = myaku_store_list_recordings(store, 0, NULL);

  g_assert_true(own->len == 1 && unassigned->len == 0);
  assert_fails(myaku_store_erase_patient(store, key, &error), MYAKU_ERROR_BUSY, "running");
  assert_fails(myaku_store_move_recording(store, id, key + 1, &error), MYAKU_ERROR_NOT_FOUND, "");
  assert_succeeds(myaku_recorder_abandon(recorder, &error));
  assert_fails(myaku_store_get_recording(store, id, &error), MYAKU_ERROR_NOT_FOUND, "recording 1");
  clinic_assert_sound(myaku_store_get_path(store));
}

static void
test_unfinished_is_interrupted(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  MyakuRecorder *recorder = clinic_start(store, 0);

  clinic_push(recorder, 0, 3);
  myaku_recorder_free(recorder);
  g_assert_cmpint(clinic_get_state(store, 1), ==, MYAKU_RECORDING_INTERRUPTED);
  g_assert_cmpint(clinic_count_samples(store, 1), ==, 3 * CLINIC_ECG_HZ);
}

static void
test_marks(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 id = clinic_record(store, 0, 5);
  gint64 late = myaku_store_add_mark(store, id, 4, "late", NULL);
  gint64 wrong = myaku_store_add_mark(store, id, 3, "wrong", NULL);

  assert_succeeds(myaku_store_add_mark(store, id, 1, "early", &error));
  assert_succeeds(myaku_store_reword_mark(store, late, "later", &error));
  assert_succeeds(myaku_store_remove_mark(store, wrong, &error));
  assert_fails(myaku_store_remove_mark(store, wrong, &error), MYAKU_ERROR_NOT_FOUND, "mark");

  g_autoptr(GArray) marks = myaku_store_list_events(store, id, MYAKU_EVENT_MARK, NULL);

  g_assert_cmpuint(marks->len, ==, 2);
  g_assert_cmpstr(g_array_index(marks, MyakuEvent, 1).text, ==, "later");
}

static void
test_results_and_trend(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 0);
  const MyakuMeasure visits[] = {myaku_measure_value(3.25),
                                 myaku_measure_reason(MYAKU_PHRASE("Has {1} beats", 63)),
                                 myaku_measure_value(2.5)};

  for (gsize i = 0; i < G_N_ELEMENTS(visits); i++) {
    gint64 id = clinic_record(store, key, 1);
    MyakuMeasures measures = {.of[MYAKU_MEASURE_CVRR] = visits[i]};

    assert_succeeds(myaku_store_set_results(store, id, &measures, &error));
    assert_succeeds(myaku_store_get_results(store, id, &measures, &error));

    g_autofree char *given = myaku_measure_describe(MYAKU_MEASURE_CVRR, &visits[i]);
    g_autofree char *read =
        myaku_measure_describe(MYAKU_MEASURE_CVRR, &measures.of[MYAKU_MEASURE_CVRR]);
    g_autoptr(MyakuRecording) recording = myaku_store_get_recording(store, id, NULL);

    g_assert_cmpstr(read, ==, given);
    g_assert_false(myaku_measure_applies(&measures.of[MYAKU_MEASURE_SPO2]));
    g_assert_cmpstr(recording->results_version, ==, MYAKU_VERSION);
  }

  g_autoptr(GArray) trend = myaku_store_get_trend(store, key, MYAKU_MEASURE_CVRR, NULL);

  g_assert_cmpuint(trend->len, ==, 2);
  g_assert_cmpfloat(g_array_index(trend, MyakuTrendPoint, 1).measure.value, ==, 2.5);
}

static void
test_only_changed_results_are_audited(void)
{
  static const double values[] = {3.25, 3.25, 2.5, 2.5};
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 id = clinic_record(store, 0, 1);
  guint n_saved = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(values); i++) {
    MyakuMeasures measures = {.of[MYAKU_MEASURE_CVRR] = myaku_measure_value(values[i])};

    assert_succeeds(myaku_store_set_results(store, id, &measures, &error));
  }

  g_autoptr(GPtrArray) trail = myaku_store_list_audit(store, MYAKU_ANY_PATIENT, 0, NULL);

  for (guint i = 0; i < trail->len; i++)
    n_saved += g_str_equal(((MyakuAuditEntry *)trail->pdata[i])->action, "results-saved");
  g_assert_cmpuint(n_saved, ==, 2);
}

static void
test_beat_lists_are_apart(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 id = clinic_record(store, 0, 1);
  g_autoptr(GArray) none = myaku_beats_new();
  g_autoptr(GArray) edited = NULL;
  GArray *missing = NULL;

  assert_succeeds(myaku_store_set_results(store, id, &(MyakuMeasures){0}, &error));
  assert_succeeds(
      myaku_store_set_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_EDITED, none, &error));
  assert_succeeds(
      myaku_store_get_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_EDITED, &edited, &error));
  g_assert_cmpuint(edited->len, ==, 0);
  assert_succeeds(
      myaku_store_get_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_DETECTED, &missing, &error));
  g_assert_null(missing);
  assert_succeeds(
      myaku_store_set_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_EDITED, NULL, &error));
  assert_succeeds(
      myaku_store_get_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_EDITED, &missing, &error));
  g_assert_null(missing);

  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(store, id, NULL);

  g_assert_true(recording->results_outdated);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/codec/round-trip", test_codec_round_trip);
  g_test_add_func("/codec/reads-ranks", test_codec_reads_ranks);
  g_test_add_func("/codec/notices-damage", test_codec_notices_damage);
  g_test_add_func("/recordings/every-kind-of-packet", test_every_kind_of_packet);
  g_test_add_func("/recordings/samples-and-gaps", test_samples_and_gaps);
  g_test_add_func("/recordings/waveforms", test_waveforms);
  g_test_add_func("/recordings/assign-and-abandon", test_assign_and_abandon);
  g_test_add_func("/recordings/unfinished-is-interrupted", test_unfinished_is_interrupted);
  g_test_add_func("/recordings/marks", test_marks);
  g_test_add_func("/recordings/results-and-trend", test_results_and_trend);
  g_test_add_func("/recordings/only-changed-results-are-audited",
                  test_only_changed_results_are_audited);
  g_test_add_func("/recordings/beat-lists-are-apart", test_beat_lists_are_apart);
  return g_test_run();
}
