#include <glib/gstdio.h>
#include <math.h>

#include "core/beat.h"
#include "core/error.h"
#include "core/measure.h"
#include "core/setup.h"
#include "core/whole-file.h"
#include "support/support.h"

static void
test_sample_times(void)
{
  const MyakuChannel channels[] = {{.rate_hz = 360}, {.rate_hz = 124.98, .offset_s = 0.0025}};

  for (gsize c = 0; c < G_N_ELEMENTS(channels); c++) {
    for (gint64 index = 0; index < 40000000; index = index * 3 + 1) {
      double time_s = myaku_channel_time_s(&channels[c], index);

      g_assert_cmpint(myaku_channel_index_at(&channels[c], time_s), ==, index);
      g_assert_cmpint(myaku_channel_index_at(&channels[c], time_s + 1e-4), ==, index + 1);
    }
  }
}

static void
test_intervals_stop_at_gaps(void)
{
  const MyakuBeat list[] = {{1}, {2}, {2.5, .kind = MYAKU_BEAT_ECTOPIC}, {9, .after_gap = TRUE}};
  g_autoptr(GArray) beats = g_array_append_vals(myaku_beats_new(), list, G_N_ELEMENTS(list));
  double interval_s;

  g_assert_false(myaku_beats_get_interval(beats, 0, &interval_s));
  g_assert_true(myaku_beats_get_normal_interval(beats, 1, &interval_s));
  g_assert_cmpfloat(interval_s, ==, 1);
  g_assert_true(myaku_beats_get_interval(beats, 2, &interval_s));
  g_assert_false(myaku_beats_get_normal_interval(beats, 2, &interval_s));
  g_assert_false(myaku_beats_get_interval(beats, 3, &interval_s));
  g_assert_cmpuint(myaku_beats_find(beats, 2.1), ==, 2);
}

static void
test_measure_is_value_or_reason(void)
{
  MyakuMeasure lacking = myaku_measure_reason(MYAKU_PHRASE("Needs {1} beats, has {2}", 100, 63));
  MyakuMeasure rate = myaku_measure_value(72.4);
  g_autofree char *reason = myaku_measure_describe(MYAKU_MEASURE_CVRR, &lacking);
  g_autofree char *value = myaku_measure_describe(MYAKU_MEASURE_HEART_RATE, &rate);

  g_assert_cmpstr(reason, ==, "Needs 100 beats, has 63");
  g_assert_cmpstr(value, ==, "72 bpm");
  g_assert_false(myaku_measure_value(NAN).has_value);
}

static guint
count_files_beside(const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
  guint count = 0;

  while (g_dir_read_name(entries))
    count++;
  return count;
}

static void
test_unfinished_file_leaves_nothing(void)
{
  g_autofree char *path = myaku_test_write_file("report", "old", -1);
  MyakuWholeFile *file = myaku_whole_file_new(path, TRUE, NULL);

  g_assert_true(myaku_whole_file_write(file, "new", 3, NULL));
  myaku_whole_file_free(file);

  g_autofree char *contents = myaku_test_read_file(path);

  g_assert_cmpstr(contents, ==, "old");
  g_assert_cmpuint(count_files_beside(path), ==, 1);
}

static void
test_file_that_appears_meanwhile_is_kept(void)
{
  g_autofree char *path = myaku_test_scratch_path("report");
  g_autoptr(MyakuWholeFile) file = myaku_whole_file_new(path, FALSE, NULL);
  g_autofree char *same_path = myaku_test_write_file("report", "theirs", -1);
  g_autoptr(GError) error = NULL;

  g_assert_false(myaku_whole_file_commit(file, &error));
  g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_EXISTS);

  g_autofree char *contents = myaku_test_read_file(same_path);

  g_assert_cmpstr(contents, ==, "theirs");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/core/sample-times", test_sample_times);
  g_test_add_func("/core/intervals-stop-at-gaps", test_intervals_stop_at_gaps);
  g_test_add_func("/core/measure-is-value-or-reason", test_measure_is_value_or_reason);
  g_test_add_func("/core/whole-file/unfinished", test_unfinished_file_leaves_nothing);
  g_test_add_func("/core/whole-file/appears-meanwhile", test_file_that_appears_meanwhile_is_kept);
  return g_test_run();
}
