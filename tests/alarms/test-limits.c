/* The alarm limits, as the command line sets them and a recording obeys them. */
#include "monitor/alarms/limits.h"
#include "support/support.h"

#define assert_status(expected, words, ...)                                                        \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autoptr(MyakuTestRun) run = myaku_test_run_cli(__VA_ARGS__, NULL);                           \
                                                                                                   \
    g_assert_cmpint(run->status, ==, expected);                                                    \
    g_assert_nonnull(strstr((expected) == 0 ? run->out : run->err, words));                        \
  }                                                                                                \
  G_STMT_END

static void
assert_limit(MyakuLimitId id, int value, const char *from)
{
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("alarms", "--patient", "A", "--json", NULL);
  g_autoptr(JsonNode) root = myaku_test_run_json(run);
  JsonObject *limit = json_array_get_object_element(json_node_get_array(root), id);

  g_assert_cmpstr(json_object_get_string_member(limit, "name"), ==, myaku_limit_infos[id].name);
  g_assert_cmpint(json_object_get_int_member_with_default(limit, "value", 0), ==, value);
  g_assert_cmpstr(json_object_get_string_member(limit, "from"), ==, from);
}

static void
test_overrides(void)
{
  assert_status(0, "", "patient", "add", "--id", "A", "--name", "Test");
  assert_limit(MYAKU_LIMIT_RATE_LOW, 50, "built-in");
  assert_status(0, "45 bpm", "alarms", "rate-low=45", "spo2-low=92");
  assert_status(0, "off", "alarms", "--patient", "A", "spo2-low=off", "rate-low=40");
  assert_limit(MYAKU_LIMIT_RATE_LOW, 40, "patient");
  assert_limit(MYAKU_LIMIT_SPO2_LOW, MYAKU_LIMIT_OFF, "patient");
  assert_status(0, "", "alarms", "--patient", "A", "rate-low=default");
  assert_limit(MYAKU_LIMIT_RATE_LOW, 45, "clinic");
}

static void
test_bad_input(void)
{
  assert_status(0, "", "patient", "add", "--id", "A", "--name", "Test");
  assert_status(2, "rate-high", "alarms", "pulse=50");
  assert_status(2, "LIMIT=VALUE", "alarms", "rate-low");
  assert_status(2, "whole number", "alarms", "rate-low=fast");
  assert_status(1, "from 50 to 99", "alarms", "rate-low=55", "spo2-low=101");
  assert_status(1, "must be above", "alarms", "--patient", "A", "rate-low=130");
  assert_status(1, "B", "alarms", "--patient", "B");
  assert_limit(MYAKU_LIMIT_RATE_LOW, 50, "built-in");
}

static void
test_damaged_settings(void)
{
  g_autoptr(GVariant) settings = g_variant_ref_sink(
      g_variant_new_parsed("{'alarm.rate-low': <'x'>, 'alarm.rate-high': <9000>}"));
  MyakuLimits limits = myaku_limits_from_settings(settings);

  g_assert_cmpint(limits.of[MYAKU_LIMIT_RATE_LOW], ==, 50);
  g_assert_cmpint(limits.of[MYAKU_LIMIT_RATE_HIGH], ==, 120);
}

static void
test_recording_keeps_alarm(void)
{
  g_autofree char *path = myaku_test_scratch_path("recording.edf");
  g_autofree char *contents = NULL;
  gsize length;

  assert_status(0, "", "patient", "add", "--id", "A", "--name", "Test");
  assert_status(0, "", "alarms", "--patient", "A", "rate-low=100");
  assert_status(0, "limit 100", "record", "--sensor", "sim:rest", "--patient", "A", "--seconds",
                "12", "--fast", "--json");
  assert_status(0, "", "export", "--recording", "1", "-o", path);
  g_assert_true(g_file_get_contents(path, &contents, &length, NULL));
  g_assert_nonnull(memmem(contents, length, "Low heart rate", strlen("Low heart rate")));
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/limits/overrides", test_overrides);
  g_test_add_func("/limits/bad-input", test_bad_input);
  g_test_add_func("/limits/damaged-settings", test_damaged_settings);
  g_test_add_func("/limits/recording-keeps-alarm", test_recording_keeps_alarm);
  return g_test_run();
}
