#include <math.h>

#include "analysis/analyzer.h"
#include "dsp/statistics.h"
#include "formats/open.h"
#include "sensors/simulator/simulator.h"
#include "series.h"
#include "support/support.h"

#define BELT_RATE_HZ 25
#define TOLERANCE 2.0
#define BIDMC_RECORDS 27
#define BIDMC_RESP_COLUMN 3

typedef struct {
  const char *name;
  MyakuAnalyzerOptions options;
} Method;

static const Method methods[] = {
    {"channel", {.without = {TRUE, TRUE, FALSE}}},
    {"ECG", {.without = {FALSE, TRUE, TRUE}}},
    {"PPG", {.without = {TRUE, FALSE, TRUE}}},
};

static MyakuMeasure
get_rate(MyakuAnalyzer *analyzer, MyakuScope scope)
{
  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, scope);

  return results->measures.of[MYAKU_MEASURE_RESPIRATION_RATE];
}

static MyakuMeasure
measure_source(MyakuSource *source, const Method *method, double until_s)
{
  g_autoptr(MyakuAnalyzer) analyzer =
      myaku_analyzer_new(myaku_source_get_setup(source), &method->options);

  g_assert_true(myaku_analyzer_read(analyzer, source, until_s, NULL, NULL));
  return get_rate(analyzer, MYAKU_SCOPE_WHOLE);
}

/* Two minutes on a breathing belt, whose swing stops at `stop_s` and leaves its noise. */
static MyakuAnalyzer *
wear_belt(double per_minute, double stop_s)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("belt", MYAKU_ORIGIN_FILE);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  gint32 values[120 * BELT_RATE_HZ];

  myaku_setup_add_channel(
      setup, &(MyakuChannel){"belt", "count", MYAKU_ROLE_RESPIRATION, BELT_RATE_HZ, .scale = 1});
  for (gsize i = 0; i < G_N_ELEMENTS(values); i++) {
    double time_s = (double)i / BELT_RATE_HZ;
    double breath = time_s < stop_s ? 500 * sin(2 * G_PI * per_minute / 60 * time_s) : 0;

    values[i] = (gint32)(2000 + breath) + g_rand_int_range(random, -30, 30);
  }

  MyakuAnalyzer *analyzer = myaku_analyzer_new(setup, NULL);

  myaku_analyzer_push(analyzer, &(MyakuPacket){.samples = {0, 0, G_N_ELEMENTS(values), values}});
  return analyzer;
}

static void
test_belt(void)
{
  static const double rates[] = {6, 13.3, 30, 60};

  for (gsize i = 0; i < G_N_ELEMENTS(rates); i++) {
    g_autoptr(MyakuAnalyzer) analyzer = wear_belt(rates[i], INFINITY);

    myaku_analyzer_advance(analyzer, 20);
    g_assert_false(get_rate(analyzer, MYAKU_SCOPE_NOW).has_value);
    myaku_analyzer_advance(analyzer, 60);
    g_assert_cmpfloat_with_epsilon(get_rate(analyzer, MYAKU_SCOPE_NOW).value, rates[i], 0.3);
    g_assert_cmpfloat_with_epsilon(get_rate(analyzer, MYAKU_SCOPE_WHOLE).value, rates[i], 0.3);
  }
}

static void
test_no_breathing(void)
{
  g_autoptr(MyakuAnalyzer) stopping = wear_belt(15, 60);
  g_autoptr(MyakuAnalyzer) noise = wear_belt(15, 0);

  for (int time_s = 80; time_s <= 120; time_s += 4) {
    myaku_analyzer_advance(stopping, time_s);
    g_assert_false(get_rate(stopping, MYAKU_SCOPE_NOW).has_value);
  }
  myaku_analyzer_finish(noise);
  g_assert_false(get_rate(noise, MYAKU_SCOPE_WHOLE).has_value);
}

#define CHEST_RATE_HZ 125
#define CHEST_S 180

typedef double (*WaveFunc)(double time_s, double per_minute);

static double
bump(double time_s, double per_minute, double width_s)
{
  return exp(-pow((fmod(time_s, 60 / per_minute) - 30 / per_minute) / width_s, 2) / 2);
}

static double
slow_breaths(double time_s, double per_minute)
{
  return bump(time_s, per_minute, 0.8);
}

static double
heartbeats(double time_s, double per_minute)
{
  return bump(time_s, per_minute, 0.1);
}

static double
settling(double time_s, double per_minute)
{
  return exp(-time_s / 40);
}

/* The rate from a clean ECG of a steady heart, and a channel that shows `chest` if there is one. */
static MyakuMeasure
measure_chest(double heart_bpm, WaveFunc chest, double per_minute)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("chest", MYAKU_ORIGIN_FILE);

  myaku_setup_add_channel(setup,
                          &(MyakuChannel){"ecg", "uV", MYAKU_ROLE_ECG, CHEST_RATE_HZ, .scale = 1});
  if (chest)
    myaku_setup_add_channel(
        setup, &(MyakuChannel){"belt", "count", MYAKU_ROLE_RESPIRATION, CHEST_RATE_HZ, .scale = 1});

  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(setup, NULL);

  for (gint64 i = 0; i < (gint64)CHEST_S * CHEST_RATE_HZ; i++) {
    double time_s = (double)i / CHEST_RATE_HZ;
    gint32 values[] = {(gint32)(1000 * bump(time_s, heart_bpm, 0.015)),
                       chest ? (gint32)(1e5 * chest(time_s, per_minute)) : 0};

    for (guint channel = 0; channel < setup->n_channels; channel++)
      myaku_analyzer_push(analyzer, &(MyakuPacket){.samples = {channel, i, 1, &values[channel]}});
  }
  myaku_analyzer_finish(analyzer);
  return get_rate(analyzer, MYAKU_SCOPE_WHOLE);
}

static void
test_slow_breaths(void)
{
  for (int per_minute = 5; per_minute <= 8; per_minute++)
    g_assert_cmpfloat_with_epsilon(measure_chest(70, slow_breaths, per_minute).value, per_minute,
                                   0.4);
  g_assert_false(measure_chest(70, slow_breaths, 3).has_value);
}

static void
test_apnoea(void)
{
  for (int heart_bpm = 48; heart_bpm <= 108; heart_bpm += 12)
    g_assert_false(measure_chest(heart_bpm, heartbeats, heart_bpm).has_value);
  g_assert_false(measure_chest(70, settling, 0).has_value);
}

/* Its R peaks slip against the sampling 21 times a minute. */
static void
test_steady_heart(void)
{
  g_assert_false(measure_chest(73.74, NULL, 0).has_value);
}

/* The beats' spacing is random, so any peak in its spectrum is there by chance. */
static void
test_chance_peaks(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GArray) series = myaku_test_series_new();
  guint n_shown = 0;

  for (guint i = 0; i < 5000; i++)
    g_array_append_vals(series, &(double){g_rand_double_range(random, 0.77, 0.83)}, 1);

  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(series, MYAKU_INTERVALS_ECG);

  for (int i = 1; i <= 900; i++) {
    myaku_analyzer_advance(analyzer, 4 * i);
    n_shown += get_rate(analyzer, MYAKU_SCOPE_NOW).has_value;
  }
  g_test_message("Random intervals show a rate %.0f%% of the time", n_shown / 9.0);
  g_assert_cmpuint(n_shown, <, 135);
}

static void
test_simulated(void)
{
  for (int per_minute = 8; per_minute <= 24; per_minute += 8)
    for (gsize i = 1; i < G_N_ELEMENTS(methods); i++) {
      g_autofree char *scenario = g_strdup_printf("rest,breathing=%d", per_minute);
      g_autoptr(MyakuSource) source = myaku_simulator_new(scenario, NULL);

      g_assert_cmpfloat_with_epsilon(measure_source(source, &methods[i], 100).value, per_minute, 1);
    }
}

static double
read_monitor_rate(const char *path)
{
  g_autofree char *text = NULL;
  g_autoptr(GArray) rates = g_array_new(FALSE, FALSE, sizeof(double));

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));

  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

  for (char **line = lines + 1; *line && **line; line++) {
    g_auto(GStrv) cells = g_strsplit(*line, ",", -1);
    double rate = g_ascii_strtod(cells[BIDMC_RESP_COLUMN], NULL);

    if (isfinite(rate))
      g_array_append_val(rates, rate);
  }
  return myaku_median((double *)rates->data, rates->len);
}

/* A record without a rate counts as a miss. */
static void
test_bedside(gconstpointer data)
{
  const Method *method = data;
  g_autofree char *folder = myaku_test_data_path("bidmc");
  double errors[BIDMC_RECORDS];
  guint n_close = 0;
  guint n_withheld = 0;

  if (!folder)
    return;
  for (guint i = 0; i < BIDMC_RECORDS; i++) {
    g_autofree char *signals = g_strdup_printf("%s/bidmc_%02u_Signals.csv", folder, 2 * i + 1);
    g_autofree char *numerics = g_strdup_printf("%s/bidmc_%02u_Numerics.csv", folder, 2 * i + 1);
    g_autoptr(MyakuSource) source = myaku_open_file(signals, NULL, NULL);
    MyakuMeasure rate = measure_source(source, method, INFINITY);

    errors[i] = rate.has_value ? fabs(rate.value - read_monitor_rate(numerics)) : G_MAXDOUBLE;
    n_close += errors[i] <= TOLERANCE;
    n_withheld += !rate.has_value;
  }

  double median = myaku_median(errors, BIDMC_RECORDS);

  g_test_message("From the %s: median error %.1f a minute; %u within 2, %u without a rate",
                 method->name, median, n_close, n_withheld);
  g_assert_cmpfloat(median, <=, TOLERANCE);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS(methods); i++) {
    g_autofree char *path = g_strconcat("/respiration/bedside/", methods[i].name, NULL);

    g_test_add_data_func(path, &methods[i], test_bedside);
  }
  g_test_add_func("/respiration/belt", test_belt);
  g_test_add_func("/respiration/no-breathing", test_no_breathing);
  g_test_add_func("/respiration/simulated", test_simulated);
  g_test_add_func("/respiration/slow-breaths", test_slow_breaths);
  g_test_add_func("/respiration/apnoea", test_apnoea);
  g_test_add_func("/respiration/steady-heart", test_steady_heart);
  g_test_add_func("/respiration/chance-peaks", test_chance_peaks);
  return g_test_run();
}
