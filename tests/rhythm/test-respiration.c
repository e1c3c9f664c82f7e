#include <math.h>

#include "analysis/analyzer.h"
#include "dsp/statistics.h"
#include "formats/open.h"
#include "sensors/simulator/simulator.h"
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
  return g_test_run();
}
