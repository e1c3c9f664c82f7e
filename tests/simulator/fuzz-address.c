/* Any address that the simulator takes must also run, with the gain loop closed. */
#include "analysis/analyzer.h"
#include "sensors/simulator/simulator.h"
#include "support/fuzz.h"

#define RUN_S 4

static void
set_control(const char *name, gint32 value, gpointer source)
{
  myaku_source_set_control(source, name, value);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_autofree char *address = g_utf8_make_valid((const char *)data, (gssize)size);
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source = myaku_simulator_new(address, &error);

  g_assert_true(!source != !error);
  if (!source)
    return 0;

  g_autoptr(MyakuAnalyzer) analyzer =
      myaku_analyzer_new(myaku_source_get_setup(source),
                         &(MyakuAnalyzerOptions){.output = {set_control, .user_data = source}});

  g_assert_true(myaku_analyzer_read(analyzer, source, RUN_S, NULL, NULL));
  myaku_results_unref(myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE));
  return 0;
}
