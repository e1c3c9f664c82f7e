#include "pressure/helpers.h"

#include <math.h>

#include "analysis/pressure/arrival-stage.h"
#include "sensors/simulator/simulator.h"

static double
bump(double time_s, double peak_s, double width_s)
{
  return exp(-pow((time_s - peak_s) / width_s, 2) / 2);
}

double
myaku_test_pulse(double since_s)
{
  return 0.85 * bump(since_s, 0.15, 0.05) + 0.45 * bump(since_s, 0.27, 0.07) +
         0.35 * bump(since_s, 0.47, 0.09);
}

MyakuAnalyzer *
myaku_test_analyzer_new(MyakuSource *source, const MyakuArrivalFit *fit)
{
  MyakuAnalyzer *analyzer = myaku_analyzer_new(myaku_source_get_setup(source), NULL);

  if (fit)
    myaku_test_calibrate(analyzer, fit);
  return analyzer;
}

void
myaku_test_calibrate(MyakuAnalyzer *analyzer, const MyakuArrivalFit *fit)
{
  g_auto(GVariantDict) settings = G_VARIANT_DICT_INIT(NULL);

  myaku_arrival_settings_set_fit(&settings, fit);
  myaku_analyzer_configure(analyzer, &(MyakuPerson){0}, g_variant_dict_end(&settings));
}

MyakuResults *
myaku_test_read_until(MyakuAnalyzer *analyzer, MyakuSource *source, double until_s)
{
  g_autoptr(GError) error = NULL;

  myaku_analyzer_read(analyzer, source, until_s, NULL, &error);
  g_assert_no_error(error);
  return myaku_analyzer_describe(analyzer, MYAKU_SCOPE_NOW);
}

MyakuSource *
myaku_test_simulate(const char *scenario)
{
  g_autoptr(GError) error = NULL;
  MyakuSource *source = myaku_simulator_new(scenario, &error);

  g_assert_no_error(error);
  return source;
}
