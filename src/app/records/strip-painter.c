#include "app/records/strip-painter.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "report/subject.h"

/* Below the first, a trace is drawn as its envelope, which is much faster than a crowded line.
 * Below the second, the marks of single beats would run together. */
#define TRACED_PX_PER_S 60
#define DETAILED_PX_PER_S 15
#define LEAST_MARK_SPACING_PX 4
#define LEAST_GRID_PX 10
#define PADDING 4
/* A sensor takes up to this long to obey a change of gain. */
#define GAIN_SETTLING_S 0.5
#define LEAST_STEADY_SHARE 0.3

static double
to_x(const MyakuStripPainter *self, double time_s)
{
  double x = (time_s - self->tape->from_s) * self->tape->px_per_s;

  return CLAMP(x, -self->width, 2.0 * self->width);
}

static double
get_end_s(const MyakuStripPainter *self)
{
  return self->tape->from_s + self->width / self->tape->px_per_s;
}

static void
use(const MyakuStripPainter *self, cairo_t *cr, MyakuInk ink, double alpha)
{
  myaku_chart_theme_use(&self->theme, cr, ink, alpha);
}

static void
fill_between(const MyakuStripPainter *self, cairo_t *cr, double from_s, double to_s)
{
  double left = floor(to_x(self, fmin(from_s, to_s))),
         right = floor(to_x(self, fmax(from_s, to_s)));

  cairo_rectangle(cr, left, 0, right - left + 1, self->height);
  cairo_fill(cr);
}

/* The share of the view that sets the scale. A change of gain moves raw light by many pulse
 * heights, so the part between the changes on either side of the middle counts alone. */
static void
find_steady_part(const MyakuStripPainter *self, double *from, double *to)
{
  const GArray *events = self->tape->events;
  double span_s = get_end_s(self) - self->tape->from_s;

  *from = 0;
  *to = 1;
  for (guint i = 0; self->signal == MYAKU_SIGNAL_PULSE && i < events->len; i++) {
    const MyakuEvent *event = &g_array_index(events, MyakuEvent, i);
    double at = (event->time_s - self->tape->from_s) / span_s;

    if (!g_str_equal(event->category, MYAKU_EVENT_GAIN))
      continue;
    if (at < 0.5)
      *from = fmax(*from, at + GAIN_SETTLING_S / span_s);
    else
      *to = fmin(*to, at);
  }
  if (*to - *from < LEAST_STEADY_SHARE) {
    *from = 0;
    *to = 1;
  }
}

static void
follow_range(const MyakuStripPainter *self, const double *lows, const double *highs, gsize count)
{
  double low = INFINITY, high = -INFINITY, from, to;

  find_steady_part(self, &from, &to);
  for (gsize i = (gsize)(from * count); i < (gsize)(to * count); i++) {
    low = lows[i] < low ? lows[i] : low;
    high = highs[i] > high ? highs[i] : high;
  }
  if (low <= high)
    myaku_lane_scale_follow(self->scale, low, high, TRUE);
}

static gboolean
paint_samples(const MyakuStripPainter *self, cairo_t *cr, const MyakuChannel *form, GError **error)
{
  gint64 first = myaku_channel_index_at(form, self->tape->from_s) - 1;
  gsize count = myaku_channel_index_at(form, get_end_s(self)) + 1 - first;
  g_autofree double *values = g_new(double, count);

  if (!myaku_recorded_signals_read(self->tape->signals, self->signal, first, values, count, error))
    return FALSE;
  follow_range(self, values, values, count);
  /* The whole trace is drawn anew in each frame of a pan. */
  cairo_set_antialias(cr, CAIRO_ANTIALIAS_FAST);
  myaku_paint_samples(cr, self->scale, values, count, to_x(self, myaku_channel_time_s(form, first)),
                      self->tape->px_per_s / form->rate_hz);
  cairo_set_antialias(cr, CAIRO_ANTIALIAS_DEFAULT);
  return TRUE;
}

static gboolean
paint_envelope(const MyakuStripPainter *self, cairo_t *cr, GError **error)
{
  g_autofree double *lows = g_new(double, self->width);
  g_autofree double *highs = g_new(double, self->width);

  if (!myaku_recorded_signals_read_envelope(self->tape->signals, self->signal, self->tape->from_s,
                                            get_end_s(self), lows, highs, self->width, error))
    return FALSE;
  follow_range(self, lows, highs, self->width);
  myaku_paint_envelope(cr, self->scale, lows, highs, self->width, 0);
  return TRUE;
}

static void
paint_waveform(const MyakuStripPainter *self, cairo_t *cr, const MyakuChannel *form)
{
  g_autoptr(GError) error = NULL;

  use(self, cr, myaku_signal_get_ink(self->signal), 1);
  if (self->tape->px_per_s >= TRACED_PX_PER_S)
    paint_samples(self, cr, form, &error);
  else
    paint_envelope(self, cr, &error);
  if (error) {
    use(self, cr, MYAKU_INK_BAD, 1);
    myaku_paint_text(cr, self->layout, error->message, self->width / 2.0, self->height / 2.0, 0.5);
  }
}

/* Squares of 0.2 s, as on ECG paper. */
static void
paint_grid(const MyakuStripPainter *self, cairo_t *cr)
{
  double step_px = 0.2 * self->tape->px_per_s;
  double x = -fmod(self->tape->from_s * self->tape->px_per_s, step_px);

  if (step_px < LEAST_GRID_PX)
    return;
  use(self, cr, MYAKU_INK_TEXT, MYAKU_GRID_ALPHA);
  myaku_paint_grid(
      cr,
      &GRAPHENE_RECT_INIT(0, self->scale->top, self->width, self->scale->bottom - self->scale->top),
      x, step_px, self->scale->px_per_mm * MYAKU_GRID_MM);
}

static void
paint_noise(const MyakuStripPainter *self, cairo_t *cr, int line)
{
  const GArray *noise = myaku_editing_get_noise(self->tape->editing, self->signal);

  for (guint i = 0; i < noise->len; i++) {
    const MyakuNoiseSpan *span = &g_array_index(noise, MyakuNoiseSpan, i);
    double left = fmax(0, to_x(self, span->from_s)),
           right = fmin(self->width, to_x(self, span->to_s));

    if (left > right)
      continue;
    use(self, cr, MYAKU_INK_BAD, 0.15);
    fill_between(self, cr, span->from_s, span->to_s);
    use(self, cr, MYAKU_INK_BAD, 1);
    if (right - left > 3 * line)
      myaku_paint_text(cr, self->layout, _("Noise"), (left + right) / 2, self->scale->top - line,
                       0.5);
  }
}

static void
paint_interval(const MyakuStripPainter *self, cairo_t *cr, const GArray *beats, guint index,
               int line)
{
  double interval_s;

  if (!myaku_beats_get_interval(beats, index, &interval_s) ||
      interval_s * self->tape->px_per_s < 2.6 * line)
    return;

  double from_s = myaku_beats_at(beats, index - 1)->time_s,
         to_s = myaku_beats_at(beats, index)->time_s;
  const GArray *noise = myaku_editing_get_noise(self->tape->editing, self->signal);
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < noise->len; i++)
    if (g_array_index(noise, MyakuNoiseSpan, i).from_s < to_s &&
        g_array_index(noise, MyakuNoiseSpan, i).to_s > from_s)
      return;
  use(self, cr, MYAKU_INK_MUTED, 1);
  myaku_paint_text(cr, self->layout, g_ascii_formatd(text, sizeof text, "%.0f", interval_s * 1000),
                   to_x(self, (from_s + to_s) / 2),
                   self->scale->top - (MYAKU_MARK_HEIGHT + line) / 2.0, 0.5);
}

/* From afar, only unusual beats are marked. */
static void
paint_beats(const MyakuStripPainter *self, cairo_t *cr, int line)
{
  const GArray *beats = myaku_editing_get_beats(self->tape->editing, self->signal);
  gboolean detailed = self->tape->px_per_s >= DETAILED_PX_PER_S;
  guint end = MIN(myaku_beats_find(beats, get_end_s(self)) + 1, beats->len);
  double free_from = -INFINITY;

  for (guint i = myaku_beats_find(beats, self->tape->from_s); i < end; i++) {
    const MyakuBeat *beat = myaku_beats_at(beats, i);

    if (!detailed && beat->kind == MYAKU_BEAT_NORMAL)
      continue;

    double x = to_x(self, beat->time_s);

    if (x < free_from || myaku_editing_find_noise(self->tape->editing, self->signal, beat->time_s))
      continue;
    myaku_paint_beat(cr, &self->theme, beat->kind, x, self->scale->top - MYAKU_MARK_HEIGHT);
    if (detailed)
      paint_interval(self, cr, beats, i, line);
    free_from = x + (detailed ? 0 : LEAST_MARK_SPACING_PX);
  }
}

static gboolean
is_first_lane(const MyakuStripPainter *self)
{
  for (MyakuSignal signal = 0; signal < self->signal; signal++)
    if (myaku_tape_has_lane(self->tape, signal))
      return FALSE;
  return TRUE;
}

/* Gain changes concern the pulse alone. Other events cross all lanes and are named in the first. */
static void
paint_events(const MyakuStripPainter *self, cairo_t *cr, int line)
{
  double line_free_from = 0, text_free_from = 0;

  for (guint i = 0; i < self->tape->events->len; i++) {
    const MyakuEvent *event = &g_array_index(self->tape->events, MyakuEvent, i);
    gboolean gain = g_str_equal(event->category, MYAKU_EVENT_GAIN);
    double x = to_x(self, event->time_s);

    if (x < line_free_from || x > self->width || (gain && self->signal != MYAKU_SIGNAL_PULSE))
      continue;
    use(self, cr, myaku_event_get_ink(event->category), 1);
    myaku_paint_event(cr, x, self->scale->top, self->height);
    line_free_from = x + 1;
    if (x >= text_free_from && (gain || is_first_lane(self))) {
      g_autofree char *text = myaku_event_to_text(event, TRUE);

      text_free_from = x + line +
                       myaku_paint_text(cr, self->layout, g_strdelimit(text, "\n", ' '),
                                        x + PADDING, self->height - line, 0);
    }
  }
}

static void
paint_cursor(const MyakuStripPainter *self, cairo_t *cr)
{
  MyakuTape *tape = self->tape;
  gboolean own = tape->lane == self->signal;
  guint index;

  if (!isnan(tape->anchor_s)) {
    use(self, cr, MYAKU_INK_ACCENT, own ? 0.16 : 0.06);
    fill_between(self, cr, tape->anchor_s, tape->cursor_s);
    use(self, cr, MYAKU_INK_ACCENT, own ? 1 : 0.4);
    fill_between(self, cr, tape->anchor_s, tape->anchor_s);
  }
  use(self, cr, MYAKU_INK_ACCENT, own ? 1 : 0.4);
  fill_between(self, cr, tape->cursor_s, tape->cursor_s);
  if (own && myaku_tape_find_beat(tape, &index)) {
    const GArray *beats = myaku_editing_get_beats(tape->editing, self->signal);

    cairo_set_line_width(cr, 2);
    cairo_arc(cr, to_x(self, myaku_beats_at(beats, index)->time_s),
              self->scale->top - MYAKU_MARK_HEIGHT / 2.0, MYAKU_MARK_HEIGHT / 2.0, 0, 2 * G_PI);
    cairo_stroke(cr);
  }
}

static void
paint_title(const MyakuStripPainter *self, cairo_t *cr, const MyakuChannel *form)
{
  double mm_mv = self->scale->px_per_mm > 0 ? self->scale->gain_px / self->px_per_mm : 0;
  g_autofree char *source = myaku_signal_describe_source(self->signal, form, mm_mv);
  double x = 3 * PADDING;

  use(self, cr, myaku_signal_get_ink(self->signal), 1);
  x += myaku_paint_text(cr, self->layout, myaku_signal_get_label(self->signal), x, PADDING, 0);
  use(self, cr, MYAKU_INK_MUTED, 1);
  myaku_paint_text(cr, self->layout, source, x + 2 * PADDING, PADDING, 0);
}

void
myaku_strip_paint(const MyakuStripPainter *self, cairo_t *cr)
{
  const MyakuChannel *form = myaku_recorded_signals_get_form(self->tape->signals, self->signal);
  gboolean has_beats = self->signal < MYAKU_N_BEAT_SIGNALS;
  int line;

  pango_layout_get_pixel_size(self->layout, NULL, &line);
  self->scale->top = PADDING + line + (has_beats ? MYAKU_MARK_HEIGHT : 0);
  self->scale->bottom = self->height - PADDING;
  self->scale->px_per_mm = myaku_signal_is_calibrated(self->signal, form) ? self->px_per_mm : 0;

  paint_grid(self, cr);
  if (has_beats)
    paint_noise(self, cr, line);
  if (form)
    paint_waveform(self, cr, form);
  if (has_beats)
    paint_beats(self, cr, line);
  paint_events(self, cr, line);
  paint_title(self, cr, form);
  paint_cursor(self, cr);
}
