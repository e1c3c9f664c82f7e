#include "monitor/import/recording.h"

#include "formats/open.h"
#include "monitor/review.h"
#include "sensors/address.h"
#include "store/recorder.h"

#define STEP_S 30
/* Storing the samples takes about as long as analysing them. */
#define STORING_SHARE 0.5

static gboolean
store_samples(MyakuRecorder *recorder, MyakuSource *source, const MyakuProgress *progress,
              GError **error)
{
  MyakuSink sink = myaku_recorder_get_sink(recorder);
  double duration_s = myaku_source_get_duration_s(source);

  while (!myaku_source_is_finished(source)) {
    double position_s = myaku_source_get_position_s(source);

    if (!myaku_progress_update(progress, STORING_SHARE * position_s / MAX(duration_s, 1), error) ||
        !myaku_source_read(source, position_s + STEP_S, &sink, error) ||
        !myaku_recorder_wait_for_room(recorder, error))
      return FALSE;
  }
  return myaku_recorder_finish(recorder, duration_s, error);
}

static void
report_analysis(double fraction, gpointer user_data)
{
  myaku_progress_update(user_data, STORING_SHARE + (1 - STORING_SHARE) * fraction, NULL);
}

gint64
myaku_import_recording(MyakuStore *store, MyakuSource *source, const char *path, gint64 patient_key,
                       gint64 start_unix_s, const MyakuProgress *progress, GError **error)
{
  g_autofree char *name = g_filename_display_name(path);
  g_autofree char *address = g_strconcat(MYAKU_FILE_PREFIX, name, NULL);
  MyakuRecorderOptions options = {
      .patient_key = patient_key,
      .address = address,
      .started_unix_s = start_unix_s ? start_unix_s : myaku_file_get_start_unix_s(source),
  };
  MyakuProgress analysis = {progress ? progress->cancellable : NULL, report_analysis,
                            (gpointer)progress};
  g_autoptr(MyakuRecorder) recorder =
      myaku_recorder_new(store, myaku_source_get_setup(source), &options);

  if (!store_samples(recorder, source, progress, error)) {
    myaku_recorder_abandon(recorder, NULL);
    return 0;
  }

  gint64 id = myaku_recorder_get_id(recorder);

  if (myaku_review_update(store, id, &analysis, error))
    return id;
  myaku_store_erase_recording(store, id, NULL);
  return 0;
}
