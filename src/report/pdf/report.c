#include "report/pdf/report.h"

#include <cairo-pdf.h>
#include <glib/gi18n-lib.h>
#include <langinfo.h>
#include <math.h>

#include "core/calendar.h"
#include "monitor/pressure/track.h"
#include "report/pdf/sections.h"
#include "report/strips.h"
#include "report/writers.h"
#include "store/cuff.h"
#include "store/findings.h"

/* That of an ECG strip. */
#define BODY_WIDTH (180 * MYAKU_MM)
#define TOP_MARGIN (15 * MYAKU_MM)
#define BOTTOM_MARGIN (21 * MYAKU_MM)
#define FOOTER_GAP 10.0
#define LETTER_WIDTH_MM 216
/* As many as a small chart can show. */
#define MAX_MOMENTS 240

struct _MyakuReport {
  double width;
  double height;
  MyakuFlow *flow;
  char *footer;
};

static void (*const sections[])(MyakuFlow *flow, const MyakuReportData *data) = {
    myaku_report_add_opening, myaku_report_add_summary,  myaku_report_add_screening,
    myaku_report_add_strips,  myaku_report_add_pressure, myaku_report_add_variability,
    myaku_report_add_trends,  myaku_report_add_events,   myaku_report_add_closing,
};

MyakuPaper
myaku_paper_resolve(MyakuPaper paper)
{
  /* The C library hands this number over in place of a pointer. */
  union {
    char *text;
    unsigned int number;
  } width_mm = {nl_langinfo(_NL_PAPER_WIDTH)};

  if (paper != MYAKU_PAPER_LOCAL)
    return paper;
  return width_mm.number == LETTER_WIDTH_MM ? MYAKU_PAPER_LETTER : MYAKU_PAPER_A4;
}

static void
data_clear(MyakuReportData *data)
{
  g_clear_pointer(&data->review, myaku_review_free);
  g_clear_pointer(&data->strips, g_ptr_array_unref);
  g_clear_pointer(&data->moments, g_array_unref);
  g_clear_pointer(&data->cuffs, g_ptr_array_unref);
  g_clear_pointer(&data->cvrr_trend, g_array_unref);
  g_clear_pointer(&data->calibration, myaku_calibration_free);
  g_clear_pointer(&data->pressure_track, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MyakuReportData, data_clear)

static void
on_second(MyakuAnalyzer *analyzer, gpointer user_data)
{
  MyakuReportData *data = user_data;
  MyakuMoment moment = {myaku_analyzer_get_time_s(analyzer)};

  myaku_pressure_track_follow(data->pressure_track, analyzer);
  if (lround(moment.time_s) % data->moment_step_s != 0)
    return;

  g_autoptr(MyakuResults) now = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_NOW);

  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++)
    moment.values[id] = now->measures.of[id].has_value ? now->measures.of[id].value : NAN;
  g_array_append_val(data->moments, moment);
}

/* Earlier visits of the same kind: a simulation says nothing about a real patient's course. */
static gboolean
load_trend(MyakuReportData *data, GError **error)
{
  const MyakuRecording *recording = data->subject->recording;
  GArray *trend = data->cvrr_trend = myaku_store_get_trend(
      data->subject->store, recording->patient_key, MYAKU_MEASURE_CVRR, error);

  for (guint i = trend ? trend->len : 0; i-- > 0;) {
    const MyakuTrendPoint *point = &g_array_index(trend, MyakuTrendPoint, i);

    if (point->started_unix_s > recording->started_unix_s ||
        (point->origin == MYAKU_ORIGIN_SIMULATED) != (recording->origin == MYAKU_ORIGIN_SIMULATED))
      g_array_remove_index(trend, i);
  }
  return trend != NULL;
}

static gboolean
gather(MyakuReportData *data, const MyakuProgress *progress, GError **error)
{
  const MyakuSubject *subject = data->subject;

  data->moments = g_array_new(FALSE, FALSE, sizeof(MyakuMoment));
  data->pressure_track = myaku_pressure_track_new();
  data->moment_step_s = (guint)fmax(1, ceil(subject->recording->duration_s / MAX_MOMENTS));
  data->review = myaku_review_with_strips(
      subject, &(MyakuAnalyzerOutput){.second = on_second, .user_data = data}, progress,
      &data->strips, error);
  if (!data->review)
    return FALSE;
  data->measures = &data->review->results->measures;
  return (data->cuffs =
              myaku_store_list_recording_cuffs(subject->store, subject->recording->id, error)) &&
         (data->calibration =
              myaku_calibration_load_as_of(subject->store, subject->recording, error)) &&
         (!subject->patient || load_trend(data, error));
}

static char *
make_footer(const MyakuSubject *subject)
{
  g_autofree char *time = myaku_format_moment(subject->recording->started_unix_s);
  const char *origin = myaku_origin_get_label(subject->recording->origin);
  GString *footer = g_string_new(NULL);

  if (origin)
    g_string_append_printf(footer, "%s · ", origin);
  if (subject->patient)
    g_string_append_printf(footer, "%s · ", subject->patient->id);
  g_string_append_printf(footer, "%s · %s", time, myaku_report_get_patient_name(subject));
  return g_string_free(footer, FALSE);
}

MyakuReport *
myaku_report_new(const MyakuSubject *subject, MyakuPaper paper, const MyakuProgress *progress,
                 GError **error)
{
  gboolean letter = myaku_paper_resolve(paper) == MYAKU_PAPER_LETTER;
  g_auto(MyakuReportData) data = {.subject = subject};

  if (!gather(&data, progress, error))
    return NULL;

  MyakuReport *self = g_new0(MyakuReport, 1);

  self->width = (letter ? 215.9 : 210) * MYAKU_MM;
  self->height = (letter ? 279.4 : 297) * MYAKU_MM;
  self->flow = myaku_flow_new(BODY_WIDTH, self->height - TOP_MARGIN - BOTTOM_MARGIN);
  self->footer = make_footer(subject);
  for (gsize i = 0; i < G_N_ELEMENTS(sections); i++)
    sections[i](self->flow, &data);
  return self;
}

void
myaku_report_free(MyakuReport *self)
{
  myaku_flow_free(self->flow);
  g_free(self->footer);
  g_free(self);
}

guint
myaku_report_count_pages(const MyakuReport *self)
{
  return self->flow->pages->len;
}

void
myaku_report_draw_page(MyakuReport *self, cairo_t *cr, guint page)
{
  g_autofree char *number =
      g_strdup_printf(_("Page %u of %u"), page + 1, myaku_report_count_pages(self));
  g_autoptr(PangoLayout) left = myaku_flow_lay_out(self->flow, MYAKU_TEXT_SMALL, self->footer,
                                                   BODY_WIDTH * 0.85, PANGO_ALIGN_LEFT);
  g_autoptr(PangoLayout) right =
      myaku_flow_lay_out(self->flow, MYAKU_TEXT_SMALL, number, BODY_WIDTH, PANGO_ALIGN_RIGHT);

  cairo_save(cr);
  cairo_translate(cr, (self->width - BODY_WIDTH) / 2, TOP_MARGIN);
  cairo_set_source_surface(cr, g_ptr_array_index(self->flow->pages, page), 0, 0);
  cairo_paint(cr);
  pango_layout_set_ellipsize(left, PANGO_ELLIPSIZE_END);
  myaku_layout_draw(left, cr, 0, self->flow->height + FOOTER_GAP);
  myaku_layout_draw(right, cr, 0, self->flow->height + FOOTER_GAP);
  cairo_restore(cr);
}

static cairo_status_t
append_bytes(void *bytes, const unsigned char *data, unsigned int length)
{
  g_byte_array_append(bytes, data, length);
  return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t
render(MyakuReport *self, GByteArray *bytes)
{
  cairo_surface_t *surface =
      cairo_pdf_surface_create_for_stream(append_bytes, bytes, self->width, self->height);
  cairo_t *cr = cairo_create(surface);

  cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, _("Pulse and ECG Report"));
  cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Myaku " MYAKU_VERSION);
  for (guint page = 0; page < myaku_report_count_pages(self); page++) {
    myaku_report_draw_page(self, cr, page);
    cairo_show_page(cr);
  }

  cairo_status_t status = cairo_status(cr);

  cairo_destroy(cr);
  cairo_surface_finish(surface);
  status = status == CAIRO_STATUS_SUCCESS ? cairo_surface_status(surface) : status;
  cairo_surface_destroy(surface);
  return status;
}

gboolean
myaku_write_pdf(const MyakuExportJob *job, GError **error)
{
  g_autoptr(MyakuReport) report =
      myaku_report_new(job->subject, job->options->paper, job->options->progress, error);
  g_autoptr(GByteArray) bytes = g_byte_array_new();

  if (!report)
    return FALSE;

  cairo_status_t status = render(report, bytes);

  if (status != CAIRO_STATUS_SUCCESS) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_FAILED, _("The report cannot be drawn: %s"),
                cairo_status_to_string(status));
    return FALSE;
  }
  if (report->flow->lacks_glyphs)
    myaku_export_warn(job, _("Some characters are in no installed font and show as boxes. Install "
                             "a font for that script, such as Noto."));
  return myaku_whole_file_write(job->file, bytes->data, bytes->len, error);
}
