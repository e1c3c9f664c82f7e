/* What a simulated day costs. */
#include "analysis/analyzer.h"
#include "sensors/simulator/simulator.h"
#include "support/support.h"

#define HOURS 2
#define DAY_LIMIT_S 30

static void
discard(const MyakuPacket *packet, gpointer user_data)
{
}

static double
cost_of_a_day_s(const char *scenario, gboolean analysed)
{
  g_autoptr(MyakuSource) source = myaku_simulator_new(scenario, NULL);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(myaku_source_get_setup(source), NULL);
  double start_s = myaku_test_cpu_s();

  g_assert_true(analysed ? myaku_analyzer_read(analyzer, source, HOURS * 3600, NULL, NULL)
                         : myaku_source_read(source, HOURS * 3600, &(MyakuSink){discard}, NULL));
  return (myaku_test_cpu_s() - start_s) * 24 / HOURS;
}

static void
bench_day(void)
{
  static const char *const scenarios[] = {"rest", "rest,optics=ac", "ecg-only"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    double alone_s = cost_of_a_day_s(scenarios[i], FALSE);

    g_test_message("%s: 24 hours take %.1f s of CPU, and %.1f s with their analysis", scenarios[i],
                   alone_s, cost_of_a_day_s(scenarios[i], TRUE));
    g_assert_cmpfloat(alone_s, <, DAY_LIMIT_S);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/simulator/day", bench_day);
  return g_test_run();
}
