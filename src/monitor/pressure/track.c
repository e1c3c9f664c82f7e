#include "monitor/pressure/track.h"

#include "monitor/review.h"

GArray *
myaku_pressure_track_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(MyakuPressurePoint));
}

void
myaku_pressure_track_follow(GArray *track, MyakuAnalyzer *analyzer)
{
  MyakuPressurePoint point;

  if ((gint64)myaku_analyzer_get_time_s(analyzer) % MYAKU_TRACK_STEP_S != 0 ||
      !myaku_arrival_get_point(analyzer, &point))
    return;
  if (track->len == 0 ||
      point.time_s > g_array_index(track, MyakuPressurePoint, track->len - 1).time_s)
    g_array_append_val(track, point);
}

static void
on_second(MyakuAnalyzer *analyzer, gpointer track)
{
  myaku_pressure_track_follow(track, analyzer);
}

GArray *
myaku_pressure_track_read(MyakuStore *store, gint64 recording_id, gboolean after_exercise,
                          MyakuResults **results, const MyakuProgress *progress, GError **error)
{
  g_autoptr(GArray) track = myaku_pressure_track_new();
  MyakuAnalyzerOutput output = {.second = on_second, .user_data = track};
  g_autoptr(MyakuReview) review = myaku_review_new_as_of_today(store, recording_id, &output, error);
  MyakuPacket command = {
      .kind = MYAKU_PACKET_COMMAND,
      .name = MYAKU_COMMAND_AFTER_EXERCISE,
      .value = 1,
  };

  if (!review)
    return NULL;
  if (after_exercise)
    myaku_analyzer_push(review->analyzer, &command);
  if (!myaku_review_run(review, progress, error))
    return NULL;
  if (results)
    *results = myaku_results_ref(review->results);
  return g_steal_pointer(&track);
}
