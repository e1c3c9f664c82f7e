#include "series.h"

#include <math.h>

#define SINUS_MEAN_S 0.8
#define BEATS_PER_BREATH 5

GArray *
myaku_test_series_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(double));
}

void
myaku_test_series_add_waves(GArray *self, guint count, double mean_s, MyakuTestWave first,
                            MyakuTestWave second)
{
  double time_s = 0;

  for (guint i = 0; i < count; i++) {
    double interval_s = mean_s + first.amplitude_s * sin(2 * G_PI * first.frequency_hz * time_s) +
                        second.amplitude_s * sin(2 * G_PI * second.frequency_hz * time_s);

    g_array_append_val(self, interval_s);
    time_s += interval_s;
  }
}

void
myaku_test_series_add_sinus(GArray *self, guint count, double cvrr)
{
  /* Over 100 beats a sine has the sum of squares 50, and the deviation divides by 99. */
  double amplitude = cvrr / 100 * sqrt(99.0 / 50);

  for (guint i = 0; i < count; i++) {
    double interval_s = SINUS_MEAN_S * (1 + amplitude * sin(2 * G_PI * i / BEATS_PER_BREATH));

    g_array_append_val(self, interval_s);
  }
}

void
myaku_test_series_add_fibrillation(GArray *self, guint count, guint32 seed)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);

  for (guint i = 0; i < count; i++) {
    double interval_s = g_rand_double_range(random, 0.55, 0.85);

    g_array_append_val(self, interval_s);
  }
}

void
myaku_test_series_hasten(GArray *self, guint index, double share)
{
  double shift_s = share * g_array_index(self, double, index);

  g_array_index(self, double, index) -= shift_s;
  g_array_index(self, double, index + 1) += shift_s;
}

MyakuAnalyzer *
myaku_test_series_start(const GArray *self, MyakuIntervalKind kind)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("series", MYAKU_ORIGIN_FILE);
  MyakuPacket packet = {.kind = MYAKU_PACKET_INTERVAL};

  setup->intervals = kind;

  MyakuAnalyzer *analyzer = myaku_analyzer_new(
      setup,
      &(MyakuAnalyzerOptions){.person = {.has_age = TRUE, .age_years = 45}, .history_s = 60});

  for (guint i = 0; i < self->len; i++) {
    packet.value = 1000 * g_array_index(self, double, i);
    packet.time_s += g_array_index(self, double, i);
    myaku_analyzer_push(analyzer, &packet);
  }
  return analyzer;
}

MyakuResults *
myaku_test_finish(MyakuAnalyzer *analyzer)
{
  myaku_analyzer_finish(analyzer);
  return myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);
}

MyakuResults *
myaku_test_series_analyze(const GArray *self)
{
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(self, MYAKU_INTERVALS_ECG);

  return myaku_test_finish(analyzer);
}

void
myaku_assert_reason(const MyakuResults *results, MyakuMeasureId id, const char *words)
{
  g_autofree char *reason = myaku_phrase_to_english(&results->measures.of[id].reason);

  g_assert_false(results->measures.of[id].has_value);
  if (!strstr(reason, words))
    g_error("The reason for %s is “%s”, without “%s”", myaku_measure_id_to_key(id), reason, words);
}
