/* The store's speed, memory and size. Times are CPU times. */
#include <glib/gstdio.h>
#include <math.h>

#include "formats/open.h"
#include "store/clinic.h"
#include "store/findings.h"
#include "store/waveforms.h"

#define N_PATIENTS 100000
#define MAX_SEARCH_MS 20.0
#define DAY_S 86400
#define MAX_OPEN_S 0.5
#define N_COLUMNS 1200
/* Half a frame at 60 a second; drawing needs the other half. */
#define MAX_FRAME_MS 8.3
#define MAX_GROWTH_MB 5.0

static double
ms_since(double start_s)
{
  return (myaku_test_cpu_s() - start_s) * 1000;
}

static void
add_patients(MyakuStore *store)
{
  static const char *const syllables[] = {"an", "bé", "cor", "da", "el", "fø", "gu", "ha",
                                          "is", "jo", "山",  "田", "サ", "ト", "ли", "на"};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(MyakuTransaction) transaction = myaku_store_begin(store, NULL);

  for (guint i = 0; i < N_PATIENTS; i++) {
    g_autofree char *id = g_strdup_printf("P-%06u", i);
    g_autoptr(GString) name = g_string_new(NULL);

    for (guint part = 0; part < 7; part++)
      g_string_append_printf(name, "%s%s", part == 3 ? " " : "",
                             syllables[g_rand_int_range(random, 0, G_N_ELEMENTS(syllables))]);
    clinic_add_patient(store, id, name->str,
                       19300000 + i % 90 * 10000 + (i % 11 + 1) * 100 + i % 23 + 1);
  }
  assert_succeeds(myaku_transaction_commit(transaction, &error));
}

static double
time_search_ms(MyakuStore *store, const char *text)
{
  double start_s = myaku_test_cpu_s();
  g_autoptr(GArray) keys = myaku_store_search_patients(store, text, MYAKU_PATIENTS_ALL, NULL);

  /* As many as a screen shows. */
  for (guint i = 0; i < MIN(keys->len, 30); i++)
    myaku_patient_free(myaku_store_get_patient(store, g_array_index(keys, gint64, i), NULL));
  return ms_since(start_s);
}

static void
bench_search(void)
{
  static const char *const typed[] = {"",     "a",  "an",       "anbe",       "COR da jo",
                                      "山田", "ｻﾄ", "P-099999", "1970-03-04", "nobody"};
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  double start_s = myaku_test_cpu_s();
  double worst_ms;

  add_patients(store);
  g_test_message("Registering %d patients: %.0f ms", N_PATIENTS, ms_since(start_s));
  g_test_message("First listing: %.1f ms", time_search_ms(store, ""));
  clinic_add_patient(store, "new", "Newly Registered", 0);
  worst_ms = time_search_ms(store, "");
  g_test_message("Listing after a registration: %.1f ms", worst_ms);
  for (gsize i = 0; i < G_N_ELEMENTS(typed); i++)
    worst_ms = fmax(worst_ms, time_search_ms(store, typed[i]));
  g_test_message("Slowest search: %.1f ms", worst_ms);
  g_assert_cmpfloat(worst_ms, <, MAX_SEARCH_MS);

  start_s = myaku_test_cpu_s();
  assert_succeeds(myaku_store_erase_patient(store, 1, &error));
  g_test_message("Erasing one of them: %.0f ms", ms_since(start_s));
}

static gint64
record_day(MyakuStore *store)
{
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, 0);
  g_autoptr(GArray) beats = myaku_beats_new();
  MyakuSink sink = myaku_recorder_get_sink(recorder);
  double settled_mb = 0;

  for (int second = 0; second < DAY_S; second++) {
    clinic_push(recorder, second, second + 1);
    myaku_sink_send_value(&sink, MYAKU_PACKET_READING, second, "spo2", 97);
    assert_succeeds(myaku_recorder_wait_for_room(recorder, &error));
    if (second == DAY_S / 12)
      settled_mb = myaku_test_memory_mb();
  }
  g_test_message("Memory after 2 hours: %.1f MB; after 24: %.1f MB", settled_mb,
                 myaku_test_memory_mb());
  g_assert_cmpfloat(myaku_test_memory_mb() - settled_mb, <, MAX_GROWTH_MB);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));

  gint64 id = myaku_recorder_get_id(recorder);

  for (int i = 0; i < DAY_S * 5 / 4; i++)
    g_array_append_vals(beats, &(MyakuBeat){.time_s = i * 0.8}, 1);
  assert_succeeds(
      myaku_store_set_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_DETECTED, beats, &error));
  return id;
}

static void
read_frame(MyakuWaveforms *waveforms, double from_s, double span_s)
{
  double lows[N_COLUMNS];
  double highs[N_COLUMNS];

  for (guint channel = 0; channel < 2; channel++) {
    assert_succeeds(myaku_waveforms_read_envelope(waveforms, channel, from_s, from_s + span_s, lows,
                                                  highs, N_COLUMNS, &error));
    g_assert_cmpfloat(lows[N_COLUMNS / 2], <, INFINITY);
  }
}

static void
bench_day(void)
{
  static const double spans_s[] = {10, 60, 600, 3000, 6 * 3600};
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 id = record_day(store);
  g_autoptr(GArray) beats = NULL;

  g_clear_object(&store);

  double start_s = myaku_test_cpu_s();

  store = clinic_open("clinic.db");

  g_autoptr(MyakuWaveforms) waveforms = myaku_store_open_waveforms(store, id, NULL);

  assert_succeeds(
      myaku_store_get_beats(store, id, MYAKU_SIGNAL_ECG, MYAKU_BEATS_DETECTED, &beats, &error));
  read_frame(waveforms, 0, DAY_S);
  read_frame(waveforms, 0, spans_s[0]);
  g_test_message("Opening the database, the day's overview and its beats: %.0f ms",
                 ms_since(start_s));
  g_assert_cmpfloat(ms_since(start_s), <, MAX_OPEN_S * 1000);

  for (gsize i = 0; i < G_N_ELEMENTS(spans_s); i++) {
    double worst_ms = 0;

    /* A brisk drag: three screens a second. */
    read_frame(waveforms, 0, spans_s[i]);
    for (int frame = 1; frame <= 60; frame++) {
      start_s = myaku_test_cpu_s();
      read_frame(waveforms, frame * spans_s[i] / 20, spans_s[i]);
      worst_ms = fmax(worst_ms, ms_since(start_s));
    }
    g_test_message("Slowest frame, panning a view of %.0f s: %.2f ms", spans_s[i], worst_ms);
    g_assert_cmpfloat(worst_ms, <, MAX_FRAME_MS);
  }
}

static gint64
get_closed_size(MyakuStore *store)
{
  g_autofree char *path = g_strdup(myaku_store_get_path(store));
  GStatBuf status;

  g_object_unref(store);
  g_assert_cmpint(g_stat(path, &status), ==, 0);
  return status.st_size;
}

/* Saved after each second of signal, as when live. Returns the number of samples. */
static gint64
record_file(MyakuStore *store, const char *path)
{
  g_autoptr(MyakuSource) source = NULL;
  gint64 count = 0;

  assert_succeeds(source = myaku_open_file(path, NULL, &error));

  MyakuSetup *setup = myaku_source_get_setup(source);
  g_autoptr(MyakuRecorder) recorder = myaku_recorder_new(store, setup, &(MyakuRecorderOptions){0});
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (int second = 1; !myaku_source_is_finished(source); second++) {
    assert_succeeds(myaku_source_read(source, second, &sink, &error));
    assert_succeeds(myaku_recorder_flush(recorder, &error));
  }
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  for (guint i = 0; i < setup->n_channels; i++)
    count += setup->channels[i].n_samples;
  return count;
}

static void
bench_size(gconstpointer record)
{
  g_autofree char *path = myaku_test_data_path(record);

  if (!path)
    return;

  gint64 empty_size = get_closed_size(clinic_open("clinic.db"));
  MyakuStore *store = clinic_open("clinic.db");
  gint64 count = record_file(store, path) + record_file(store, path);
  double share = (double)(get_closed_size(store) - empty_size) / (double)(count * sizeof(gint16));

  g_test_message("%s: the file grows by %.0f%% of 16-bit EDF", (const char *)record, share * 100);
  g_assert_cmpfloat(share, <, 1);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/store/day", bench_day);
  g_test_add_func("/store/search", bench_search);
  g_test_add_data_func("/store/size/mitdb", "mitdb/101.hea", bench_size);
  g_test_add_data_func("/store/size/bidmc", "bidmc/bidmc_01_Signals.csv", bench_size);
  g_test_add_data_func("/store/size/cinc2015", "cinc2015/t680s.hea", bench_size);
  return g_test_run();
}
