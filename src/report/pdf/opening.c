/* The first and the last words of a report: who, where and with what. */
#include <glib/gi18n-lib.h>

#include "core/calendar.h"
#include "report/pdf/sections.h"
#include "sensors/name.h"

#define LABEL_WIDTH 62.0

const char *
myaku_report_get_patient_name(const MyakuSubject *subject)
{
  if (subject->patient)
    return subject->patient->name;
  return subject->anonymous ? _("Identity left out") : _("No patient assigned");
}

static void
add_title(MyakuFlow *flow, const MyakuSubject *subject)
{
  double half = flow->width / 2;
  g_autoptr(PangoLayout) name =
      myaku_flow_lay_out(flow, MYAKU_TEXT_STRONG, subject->clinic_name, half, PANGO_ALIGN_RIGHT);
  g_autoptr(PangoLayout) address =
      myaku_flow_lay_out(flow, MYAKU_TEXT_SMALL, subject->clinic_address, half, PANGO_ALIGN_RIGHT);
  double height = myaku_flow_put(flow, MYAKU_TEXT_TITLE, _("Pulse and ECG Report"), 0, 0, half);

  myaku_layout_draw(name, flow->cr, half, 0);
  myaku_layout_draw(address, flow->cr, half, myaku_layout_get_height(name));
  flow->y = MAX(height, myaku_layout_get_height(name) + myaku_layout_get_height(address)) + 6;
}

static void
add_warning(MyakuFlow *flow, const char *text)
{
  const double padding = 4;
  double height = myaku_flow_put(flow, MYAKU_TEXT_STRONG, text, 2 * padding, flow->y + padding,
                                 flow->width - 4 * padding) +
                  2 * padding;

  cairo_set_line_width(flow->cr, 1.2);
  cairo_rectangle(flow->cr, 0, flow->y, flow->width, height);
  cairo_stroke(flow->cr);
  flow->y += height + 6;
}

static void
add_warnings(MyakuFlow *flow, const MyakuRecording *recording)
{
  if (recording->origin == MYAKU_ORIGIN_SIMULATED)
    add_warning(flow, _("Simulated data: nobody was measured."));
  if (recording->origin == MYAKU_ORIGIN_FILE)
    add_warning(flow, _("Replayed from a file: the date may be that of the replay."));
  if (recording->state == MYAKU_RECORDING_INTERRUPTED)
    add_warning(flow, _("The recording was interrupted. This report covers what was saved."));
  if (recording->state == MYAKU_RECORDING_RUNNING)
    add_warning(flow, _("The recording was still running. This report covers it so far."));
}

static void
put_fact(MyakuFlow *flow, double x, double *y, const char *label, MyakuTextStyle style,
         const char *text)
{
  if (!text || !*text)
    return;

  double label_height = myaku_flow_put(flow, MYAKU_TEXT_SMALL, label, x, *y + 1.5, LABEL_WIDTH);
  double height =
      myaku_flow_put(flow, style, text, x + LABEL_WIDTH, *y, flow->width / 2 - LABEL_WIDTH - 10);

  *y += MAX(label_height, height) + 1;
}

static char *
describe_person(const MyakuPerson *person)
{
  GString *text = g_string_new(NULL);

  if (person->has_age)
    g_string_append_printf(text,
                           g_dngettext(GETTEXT_PACKAGE, "%u year", "%u years", person->age_years),
                           person->age_years);
  if (person->sex != MYAKU_SEX_UNKNOWN)
    g_string_append_printf(text, "%s%s", text->len ? " · " : "", myaku_sex_get_label(person->sex));
  if (person->has_pacemaker)
    g_string_append_printf(text, "%s%s", text->len ? " · " : "", _("Has a pacemaker"));
  return g_string_free(text, FALSE);
}

static double
put_patient(MyakuFlow *flow, const MyakuSubject *subject)
{
  const MyakuPatient *patient = subject->patient;
  g_autofree char *born = patient ? myaku_format_date(&patient->born) : NULL;
  g_autofree char *person = describe_person(&subject->person);
  double y = flow->y;

  put_fact(flow, 0, &y, _("Patient"), MYAKU_TEXT_STRONG, myaku_report_get_patient_name(subject));
  put_fact(flow, 0, &y, _("ID"), MYAKU_TEXT_BODY, patient ? patient->id : NULL);
  put_fact(flow, 0, &y, _("Born"), MYAKU_TEXT_BODY, born);
  put_fact(flow, 0, &y, _("At the visit"), MYAKU_TEXT_BODY, person);
  return y;
}

/* Beside a time of day, "5:30" could be hours. */
static char *
spell_duration(double duration_s)
{
  guint seconds = (guint)duration_s;

  if (seconds < 3600)
    return g_strdup_printf(_("%u min %u s"), seconds / 60, seconds % 60);
  return g_strdup_printf(_("%u h %u min"), seconds / 3600, seconds / 60 % 60);
}

static double
put_visit(MyakuFlow *flow, const MyakuSubject *subject)
{
  g_autofree char *time = myaku_format_moment(subject->recording->started_unix_s);
  g_autofree char *duration = spell_duration(subject->recording->duration_s);
  g_autofree char *number = g_strdup_printf("%" G_GINT64_FORMAT, subject->recording->id);
  double x = flow->width / 2, y = flow->y;

  put_fact(flow, x, &y, _("Measured"), MYAKU_TEXT_STRONG, time);
  put_fact(flow, x, &y, _("Duration"), MYAKU_TEXT_BODY, duration);
  put_fact(flow, x, &y, _("Sensor"), MYAKU_TEXT_BODY,
           myaku_sensor_name_get_label(subject->recording->sensor));
  put_fact(flow, x, &y, _("Recording"), MYAKU_TEXT_BODY, subject->anonymous ? NULL : number);
  return y;
}

void
myaku_report_add_opening(MyakuFlow *flow, const MyakuReportData *data)
{
  add_title(flow, data->subject);
  add_warnings(flow, data->subject->recording);

  double patient_end = put_patient(flow, data->subject);
  double visit_end = put_visit(flow, data->subject);

  flow->y = MAX(patient_end, visit_end);
}

static char *
describe_channels(const MyakuSetup *setup)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < setup->n_channels; i++)
    g_string_append_printf(text, "%s%s (%.5g Hz)", i > 0 ? ", " : "", setup->channels[i].name,
                           setup->channels[i].rate_hz);
  return g_string_free(text, FALSE);
}

void
myaku_report_add_closing(MyakuFlow *flow, const MyakuReportData *data)
{
  g_autofree char *time = myaku_format_moment(g_get_real_time() / G_USEC_PER_SEC);
  g_autofree char *channels = describe_channels(data->subject->setup);
  g_autofree char *signals = g_strdup_printf(_("Channels: %s"), channels);
  g_autofree char *made = g_strdup_printf(
      /* Translators: the version, then the date and time. */
      _("Made by Myaku %s on %s. Myaku is not a certified medical device: its figures support a "
        "clinician’s judgement and do not replace it."),
      MYAKU_VERSION, time);

  myaku_flow_heading(flow, _("About This Report"), 30);
  if (*channels)
    myaku_flow_paragraph(flow, MYAKU_TEXT_SMALL, signals);
  if (data->review->edited[MYAKU_SIGNAL_ECG] || data->review->edited[MYAKU_SIGNAL_PULSE])
    myaku_flow_paragraph(
        flow, MYAKU_TEXT_SMALL,
        _("Beats were edited or noise was marked in review, and the figures follow those edits."));
  myaku_flow_paragraph(flow, MYAKU_TEXT_SMALL, made);
}
