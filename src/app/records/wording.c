#include "app/records/wording.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "monitor/review.h"
#include "report/chart.h"
#include "sensors/name.h"

char *
myaku_recording_describe(const MyakuRecording *recording)
{
  g_autofree char *duration = myaku_format_duration(recording->duration_s);
  g_autofree char *sensor = g_utf8_make_valid(myaku_sensor_name_get_label(recording->sensor), -1);

  if (recording->state == MYAKU_RECORDING_RUNNING)
    return g_steal_pointer(&sensor);
  return g_strdup_printf("%s · %s", duration, sensor);
}

char *
myaku_recording_describe_origin(const MyakuRecording *recording)
{
  const char *origin = myaku_origin_get_label(recording->origin);

  if (recording->patient_key != 0)
    return g_strdup(origin);
  return g_strjoin(" · ", _("Not assigned to a patient"), origin, NULL);
}

const char *
myaku_recording_get_state_label(const MyakuRecording *recording)
{
  if (recording->state == MYAKU_RECORDING_COMPLETE)
    return NULL;
  return recording->state == MYAKU_RECORDING_RUNNING ? C_("state", "Recording") : _("Interrupted");
}

char *
myaku_recording_explain_wait(const MyakuRecording *recording, MyakuUpdater *updater)
{
  const char *problem = myaku_updater_get_problem(updater, recording->id);

  if (recording->state == MYAKU_RECORDING_RUNNING)
    return g_strdup(_("The figures and beats come when the recording ends."));
  if (problem)
    return g_strdup_printf(_("Corrections and figures are not saved: %s"), problem);
  if (myaku_review_is_due(recording) || myaku_updater_is_busy(updater, recording->id))
    return g_strdup(_("Working out the figures…"));
  return NULL;
}

const char *
myaku_beat_kind_get_label(MyakuBeatKind kind)
{
  static const char *const labels[] = {N_("Normal beat"), N_("Ectopic beat"), N_("Doubtful beat")};

  return _(labels[kind]);
}

char *
myaku_format_time(double time_s, int decimals)
{
  double parts = pow(10, decimals), rounded_s = round(time_s * parts) / parts;
  g_autofree char *whole = myaku_format_duration(rounded_s);
  g_autofree char *fraction = g_strdup_printf("%.*f", decimals, rounded_s - floor(rounded_s));

  /* The fraction without its zero brings the locale's decimal sign. */
  return g_strconcat(whole, fraction + 1, NULL);
}
