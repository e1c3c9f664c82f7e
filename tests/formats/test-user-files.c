/* Real files from people's apps, through the command line, against their independent readings. */
#include "support/support.h"

#define RATE_TOLERANCE_BPM 3

typedef struct {
  const char *file;
  const char *option; /* what the file does not say */
  guint n_channels;
  double rate_hz; /* of the first */
  double duration_s;
  const char *measure; /* NULL for a file without a heart signal */
  double per_minute;
  gint64 n_beats; /* 0 where they were not counted, like the next two */
  gint64 n_intervals;
  gint64 n_annotations;
} Reading;

static const Reading readings[] = {
    {"polar_sense_PPG.txt", NULL, 4, 54.75, 120.6, "pulse_rate", 50},
    {"polar_sense_PPI.txt", NULL, 0, 0, 510.3, "heart_rate", 51.5, .n_intervals = 442},
    {"opensignals_ecg.txt", NULL, 1, 1000, 22.35, "heart_rate", 78, 29},
    {"apple_watch_ecg_sinus.csv", NULL, 1, 513.625, 30, "heart_rate", 76, 38},
    {"apple_watch_ecg_slow.csv", NULL, 1, 512.508, 30, "heart_rate", 49, 24},
    {"heartpy_data.csv", "--rate=100", 1, 100, 24.83, "pulse_rate", 59, 24},
    {"heartpy_data2.csv", NULL, 1, 116.99, 128.2, "pulse_rate", 63},
    {"arduino_max30102.csv", "--rate=25", 2, 25, 4, "pulse_rate", 67},
    {"a103l.hea", NULL, 3, 250, 330, "heart_rate", 127},
    {"test01_00s.hea", NULL, 4, 500, 8, "heart_rate", 92, 12},
    {"kubios_input_rr.txt", NULL, 0, 0, 299.3, "heart_rate", 84.8, .n_intervals = 423},
    {"rest_rr_crlf.txt", NULL, 0, 0, 963.4, "heart_rate", 56.7, .n_intervals = 910},
    {"edfplus_utf8_subsecond.edf", NULL, 1, 128, 698, .n_annotations = 5},
    {"bdfplus_mixed_rates.bdf", NULL, 5, 500, 30},
    {"edfplus_annotations_only.edf", NULL, 0, 0, 0, .n_annotations = 856},
};

static char *
find_file(const char *name)
{
  g_autofree char *relative = g_build_filename("user-files", name, NULL);

  return myaku_test_data_path(relative);
}

static void
check_info(const Reading *reading, const char *path)
{
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("info", path, "--json", reading->option, NULL);
  g_autoptr(JsonNode) root = myaku_test_run_json(run);
  JsonObject *info = json_node_get_object(root);
  JsonArray *channels = json_object_get_array_member(info, "channels");

  g_assert_cmpfloat_with_epsilon(json_object_get_double_member(info, "duration_s"),
                                 reading->duration_s, 0.06);
  g_assert_cmpint(json_object_get_int_member(info, "intervals"), ==, reading->n_intervals);
  g_assert_cmpint(json_object_get_int_member(info, "annotations"), ==, reading->n_annotations);
  g_assert_null(strstr(run->err, "checksum"));
  g_assert_cmpuint(json_array_get_length(channels), ==, reading->n_channels);
  if (reading->n_channels > 0)
    g_assert_cmpfloat_with_epsilon(
        json_object_get_double_member(json_array_get_object_element(channels, 0), "rate_hz"),
        reading->rate_hz, 0.005);
}

static void
check_beats(const Reading *reading, const char *path)
{
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("beats", path, reading->option, NULL);
  gint64 count = 0;

  for (const char *at = run->out; *at; at++)
    count += *at == '\n';
  /* A beat at the very edge of a file may or may not count. */
  g_assert_cmpint(ABS(count - reading->n_beats), <=, 1);
}

static void
test_reading(gconstpointer data)
{
  const Reading *reading = data;
  g_autofree char *path = find_file(reading->file);

  if (!path)
    return;
  check_info(reading, path);
  if (reading->n_beats > 0)
    check_beats(reading, path);

  g_autoptr(MyakuTestRun) run =
      myaku_test_run_cli("analyze", path, "--json", reading->option, NULL);

  if (!reading->measure) {
    g_assert_cmpint(run->status, ==, 1);
    g_assert_nonnull(strstr(run->err, "no heart signal"));
    return;
  }

  g_autoptr(JsonNode) root = myaku_test_run_json(run);
  JsonObject *measures = json_object_get_object_member(json_node_get_object(root), "measures");
  JsonObject *measure = json_object_get_object_member(measures, reading->measure);

  g_assert_cmpfloat_with_epsilon(json_object_get_double_member(measure, "value"),
                                 reading->per_minute, RATE_TOLERANCE_BPM);
}

static void
test_refusals(void)
{
  static const char *const cases[][2] = {
      {"polar_sense_HR.txt", "neither a waveform nor beat intervals"},
      {"heartpy_data.csv", "--rate"},
      {"arduino_max30102.csv", "--rate"},
      {"withings_diary.csv", "cuff diary"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = find_file(cases[i][0]);

    if (!path)
      return;

    g_autoptr(MyakuTestRun) run = myaku_test_run_cli("analyze", path, NULL);

    g_assert_cmpint(run->status, ==, 1);
    g_assert_nonnull(strstr(run->err, cases[i][1]));
  }
}

static void
check_diary(const char *name, guint count, double systolic, double diastolic)
{
  g_autofree char *path = find_file(name);

  for (guint round = 0; path && round < 2; round++) {
    g_autoptr(MyakuTestRun) run =
        myaku_test_run_cli("cuff", "import", "--patient=T1", "--json", path, NULL);
    g_autoptr(JsonNode) root = myaku_test_run_json(run);
    JsonArray *added = json_node_get_array(root);

    g_assert_cmpuint(json_array_get_length(added), ==, round == 0 ? count : 0);
    if (round == 0) {
      JsonObject *first = json_array_get_object_element(added, 0);

      g_assert_cmpfloat(json_object_get_double_member(first, "systolic"), ==, systolic);
      g_assert_cmpfloat(json_object_get_double_member(first, "diastolic"), ==, diastolic);
    }
  }
}

static void
test_diaries(void)
{
  g_autofree char *list = myaku_test_write_file("patients.csv", "id,name\nT1,Test Person\n", -1);
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("patient", "import", list, NULL);

  g_assert_cmpint(run->status, ==, 0);
  check_diary("omron_de_semicolon.csv", 20, 110, 70);
  check_diary("withings_diary.csv", 10, 133, 74);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS(readings); i++) {
    g_autofree char *name = g_strconcat("/user-files/", readings[i].file, NULL);

    g_test_add_data_func(name, &readings[i], test_reading);
  }
  g_test_add_func("/user-files/refusals", test_refusals);
  g_test_add_func("/user-files/diaries", test_diaries);
  return g_test_run();
}
