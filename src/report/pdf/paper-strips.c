/* ECG strips on millimetre paper at their true size, with the pulse beneath. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "report/pdf/sections.h"
#include "report/strips.h"

#define MM_PER_SECOND 25.0
#define MM_PER_MV 10.0
#define BOX_MM 5
/* The first box holds the calibration pulse. */
#define WIDTH_MM (BOX_MM + MYAKU_STRIP_S * MM_PER_SECOND)
#define LEAST_ECG_MM 25.0
#define MOST_ECG_MM 60.0
#define PULSE_MM 15.0
/* Room for the beats' marks above the trace. */
#define HEADROOM_MM 4.0
#define CAPTION_HEIGHT 13.0

typedef struct {
  const MyakuChannel *form; /* NULL if the strip lacks the signal */
  const GArray *values;
  gint64 first_index;
  double height_mm;
  double middle;
  double mm_per_unit;
  gboolean calibrated;
} Lane;

static Lane
fit_lane(const MyakuReportData *data, const MyakuStrip *strip, MyakuSignal signal)
{
  const GArray *values = strip->values[signal];
  double low, high;

  myaku_strip_get_range(strip, signal, &low, &high);
  if (low > high)
    return (Lane){0};

  Lane lane = {myaku_analyzer_get_signal(data->review->analyzer, signal), values,
               strip->first_index[signal], signal == MYAKU_SIGNAL_ECG ? LEAST_ECG_MM : PULSE_MM,
               (low + high) / 2};
  double needed_mm = (high - low) * MM_PER_MV + HEADROOM_MM + 1;

  lane.calibrated =
      signal == MYAKU_SIGNAL_ECG && g_str_equal(lane.form->unit, "mV") && needed_mm <= MOST_ECG_MM;
  if (lane.calibrated) {
    lane.height_mm = fmax(lane.height_mm, ceil(needed_mm / BOX_MM) * BOX_MM);
    lane.mm_per_unit = MM_PER_MV;
  } else if (high > low) {
    lane.mm_per_unit = (lane.height_mm - HEADROOM_MM - 1) / (high - low);
  }
  return lane;
}

static void
draw_grid(cairo_t *cr, double height_mm, int pitch_mm, double thickness_mm, double shade)
{
  for (int x = 0; x <= (int)WIDTH_MM; x += pitch_mm) {
    cairo_move_to(cr, x, 0);
    cairo_line_to(cr, x, height_mm);
  }
  for (int y = 0; y <= (int)height_mm; y += pitch_mm) {
    cairo_move_to(cr, 0, y);
    cairo_line_to(cr, WIDTH_MM, y);
  }
  cairo_set_source_rgb(cr, 0.93, shade, shade);
  cairo_set_line_width(cr, thickness_mm);
  cairo_stroke(cr);
}

static double
x_mm(const MyakuStrip *strip, double time_s)
{
  return BOX_MM + (time_s - strip->from_s) * MM_PER_SECOND;
}

static void
trace_lane(cairo_t *cr, const MyakuStrip *strip, const Lane *lane)
{
  double centre_mm = (lane->height_mm + HEADROOM_MM - 1) / 2;

  if (lane->calibrated) {
    cairo_move_to(cr, 0, lane->height_mm - BOX_MM);
    cairo_rel_line_to(cr, 1, 0);
    cairo_rel_line_to(cr, 0, -MM_PER_MV);
    cairo_rel_line_to(cr, 2.5, 0);
    cairo_rel_line_to(cr, 0, MM_PER_MV);
    cairo_rel_line_to(cr, 1, 0);
    cairo_new_sub_path(cr);
  }
  for (guint i = 0; i < lane->values->len; i++) {
    double value = g_array_index(lane->values, double, i);

    if (isnan(value))
      cairo_new_sub_path(cr);
    else
      cairo_line_to(cr, x_mm(strip, myaku_channel_time_s(lane->form, lane->first_index + i)),
                    centre_mm - (value - lane->middle) * lane->mm_per_unit);
  }
  cairo_set_source_rgb(cr, 0, 0, 0);
  cairo_set_line_width(cr, 0.25);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(cr);
}

static void
mark_beats(MyakuFlow *flow, const MyakuStrip *strip, const GArray *beats)
{
  static const char *const marks[] = {
      [MYAKU_BEAT_NORMAL] = "•", [MYAKU_BEAT_ECTOPIC] = "E", [MYAKU_BEAT_DOUBTFUL] = "?"};
  const double width = 20;
  guint end = myaku_beats_find(beats, strip->from_s + MYAKU_STRIP_S);

  for (guint i = myaku_beats_find(beats, strip->from_s); i < end; i++) {
    const MyakuBeat *beat = myaku_beats_at(beats, i);
    g_autoptr(PangoLayout) mark =
        myaku_flow_lay_out(flow, MYAKU_TEXT_SMALL, marks[beat->kind], width, PANGO_ALIGN_CENTER);

    myaku_layout_draw(mark, flow->cr, x_mm(strip, beat->time_s) * MYAKU_MM - width / 2, flow->y);
  }
}

static void
add_lane(MyakuFlow *flow, const MyakuReportData *data, const MyakuStrip *strip, const Lane *lane,
         MyakuSignal signal)
{
  if (!lane->form)
    return;
  cairo_save(flow->cr);
  cairo_translate(flow->cr, 0, flow->y);
  cairo_scale(flow->cr, MYAKU_MM, MYAKU_MM);
  if (signal == MYAKU_SIGNAL_ECG)
    draw_grid(flow->cr, lane->height_mm, 1, 0.06, 0.75);
  draw_grid(flow->cr, lane->height_mm, BOX_MM, signal == MYAKU_SIGNAL_ECG ? 0.15 : 0.08, 0.58);
  trace_lane(flow->cr, strip, lane);
  cairo_restore(flow->cr);
  mark_beats(flow, strip, myaku_analyzer_get_beats(data->review->analyzer, signal));
  flow->y += lane->height_mm * MYAKU_MM;
}

static void
add_caption(MyakuFlow *flow, const MyakuStrip *strip, const Lane *ecg, const Lane *pulse,
            double hum_hz)
{
  g_autofree char *from = myaku_format_duration(strip->from_s);
  g_autofree char *to = myaku_format_duration(strip->from_s + MYAKU_STRIP_S);
  g_autofree char *span = g_strconcat(from, "–", to, NULL);
  g_autofree char *filter = g_strdup_printf(_("%.0f Hz filter"), hum_hz);
  g_autofree char *event = strip->event ? myaku_event_to_text(strip->event, TRUE) : NULL;
  g_autofree char *title = g_strjoin("  ", span, event, NULL);
  g_autoptr(GString) scales = g_string_new("25 mm/s");
  double half = flow->width / 2;

  if (ecg->form)
    g_string_append_printf(scales, " · %s",
                           ecg->calibrated ? _("ECG 10 mm/mV") : _("ECG scaled to fit"));
  if (ecg->form && g_ascii_strcasecmp(ecg->form->name, "ECG") != 0)
    g_string_append_printf(scales, " (%s)", ecg->form->name);
  if (hum_hz > 0)
    g_string_append_printf(scales, " · %s", filter);
  if (pulse->form)
    g_string_append_printf(scales, " · %s", ecg->form ? _("Pulse beneath") : _("Pulse"));

  g_autoptr(PangoLayout) left =
      myaku_flow_lay_out(flow, MYAKU_TEXT_STRONG, title, half, PANGO_ALIGN_LEFT);
  g_autoptr(PangoLayout) right =
      myaku_flow_lay_out(flow, MYAKU_TEXT_SMALL, scales->str, half, PANGO_ALIGN_RIGHT);

  pango_layout_set_single_paragraph_mode(left, TRUE);
  pango_layout_set_ellipsize(left, PANGO_ELLIPSIZE_END);
  pango_layout_set_ellipsize(right, PANGO_ELLIPSIZE_END);
  myaku_layout_draw(left, flow->cr, 0, flow->y - 1);
  myaku_layout_draw(right, flow->cr, half, flow->y);
  flow->y += CAPTION_HEIGHT;
}

void
myaku_report_add_strips(MyakuFlow *flow, const MyakuReportData *data)
{
  const MyakuBeatDetail *beats = myaku_results_get_detail(data->review->results, &myaku_beat_stage);
  const MyakuChannel *ecg_form =
      myaku_analyzer_get_signal(data->review->analyzer, MYAKU_SIGNAL_ECG);

  for (guint i = 0; i < data->strips->len; i++) {
    MyakuStrip *strip = g_ptr_array_index(data->strips, i);
    double hum_hz = ecg_form ? myaku_strip_remove_hum(strip, ecg_form->rate_hz) : 0;
    Lane ecg = fit_lane(data, strip, MYAKU_SIGNAL_ECG);
    Lane pulse = fit_lane(data, strip, MYAKU_SIGNAL_PULSE);
    double height = CAPTION_HEIGHT + (ecg.height_mm + pulse.height_mm) * MYAKU_MM;

    if (beats && beats->of[MYAKU_SIGNAL_PULSE].inverted)
      pulse.mm_per_unit = -pulse.mm_per_unit;
    if (i == 0) {
      myaku_flow_heading(flow, _("Waveforms"), height + CAPTION_HEIGHT);
      myaku_flow_paragraph(
          flow, MYAKU_TEXT_SMALL,
          _("True to scale when printed at 100%. Beats: • normal, E ectopic, ? doubtful."));
    }
    myaku_flow_need(flow, height);
    add_caption(flow, strip, &ecg, &pulse, hum_hz);
    add_lane(flow, data, strip, &ecg, MYAKU_SIGNAL_ECG);
    add_lane(flow, data, strip, &pulse, MYAKU_SIGNAL_PULSE);
    flow->y += 8;
  }
}
