#include "monitor/upload.h"

#include "monitor/review.h"
#include "store/recorder.h"

#define SAVE_STEP_S 60.0
/* A sensor's clock may run this much fast or slow, and an upload take this long to begin. */
#define CLOCK_TOLERANCE 0.005
#define START_TOLERANCE_S 30

/* The sensor may come back on another port or link, so only the end of the address counts. */
static char *
mark_of(const MyakuMemory *memory)
{
  return g_strconcat("#", memory->id, NULL);
}

gint64
myaku_upload_find_earlier(MyakuStore *store, const MyakuSensorMemory *sensor,
                          const MyakuMemory *memory)
{
  const char *name = myaku_sensor_memory_get_description(sensor)->setup->name;
  gint64 start_unix_s = myaku_sensor_memory_get_start(sensor, memory);
  gint64 tolerance_s = START_TOLERANCE_S + (gint64)(CLOCK_TOLERANCE * memory->age_s);
  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, MYAKU_ANY_PATIENT, NULL);
  g_autofree char *mark = mark_of(memory);

  for (guint i = 0; start_unix_s != 0 && recordings && i < recordings->len; i++) {
    const MyakuRecording *recording = recordings->pdata[i];

    if (recording->state == MYAKU_RECORDING_COMPLETE && g_str_equal(recording->sensor, name) &&
        g_str_has_suffix(recording->address, mark) &&
        ABS(recording->started_unix_s - start_unix_s) <= tolerance_s)
      return recording->id;
  }
  return 0;
}

static gboolean
save(MyakuRecorder *recorder, const MyakuDownload *download, GError **error)
{
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (guint step = 0;
       myaku_download_send(download, step * SAVE_STEP_S, (step + 1) * SAVE_STEP_S, &sink); step++)
    if (!myaku_recorder_wait_for_room(recorder, error))
      return FALSE;
  return myaku_recorder_finish(recorder, 0, error);
}

gboolean
myaku_upload(MyakuStore *store, MyakuSensorMemory *sensor, const MyakuMemory *memory,
             gint64 patient_key, MyakuUpload *upload, GError **error)
{
  g_autoptr(MyakuDownload) download = myaku_sensor_memory_fetch(sensor, memory, error);

  if (!download)
    return FALSE;

  g_autofree char *mark = mark_of(memory);
  g_autofree char *address = g_strconcat(myaku_sensor_memory_get_address(sensor), mark, NULL);
  MyakuRecorderOptions options = {patient_key, address,
                                  myaku_sensor_memory_get_start(sensor, memory)};
  g_autoptr(MyakuRecorder) recorder =
      myaku_recorder_new(store, myaku_sensor_memory_get_description(sensor)->setup, &options);

  if (!save(recorder, download, error)) {
    myaku_recorder_abandon(recorder, NULL);
    return FALSE;
  }
  *upload = (MyakuUpload){myaku_recorder_get_id(recorder), myaku_download_count_missing(download)};
  /* The samples are safe; should this fail, the recording is analysed when it is next opened. */
  myaku_review_update(store, upload->recording_id, NULL, NULL);
  return TRUE;
}
