#include "app/widgets/waveform.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "core/packet.h"

#define USUAL_PX_PER_MM (96 / 25.4)
/* Projectors and virtual screens report sizes that cannot be true. */
#define LEAST_PX_PER_MM 2.5
#define MOST_PX_PER_MM 7.0

/* Shares of a lane's height. */
#define BEST_FILL 0.8
#define MOST_FILL 0.9
#define LEAST_FILL 0.42
#define BASELINE_REACH 0.35 /* from the middle */
#define LEAST_SHIFT 0.05
#define MOST_OFFSET 0.15

/* Standard scales are 10 mm/mV times a power of two. */
#define MOST_MM_MV 20.0
#define FAINT_MV 0.5 /* an ECG smaller than this, as from the wrist, may take twice as much */
#define LEAST_MM_MV 1.25

#define TRACE_WIDTH 1.7
#define MARK_RADIUS 4.5

static const char *const labels[] = {N_("ECG"), N_("Pulse wave"), N_("Respiration")};

const char *
myaku_signal_get_label(MyakuSignal signal)
{
  return _(labels[signal]);
}

MyakuInk
myaku_signal_get_ink(MyakuSignal signal)
{
  static const MyakuInk inks[] = {MYAKU_INK_ECG, MYAKU_INK_PULSE, MYAKU_INK_RESPIRATION};

  return inks[signal];
}

gboolean
myaku_signal_is_calibrated(MyakuSignal signal, const MyakuChannel *form)
{
  return signal == MYAKU_SIGNAL_ECG && form && g_str_equal(form->unit, "mV");
}

/* Sensors name their two lights by the protocol's short words. */
static const char *
get_channel_label(const MyakuChannel *form)
{
  if (g_ascii_strcasecmp(form->name, "ir") == 0)
    return _("Infrared light");
  return g_ascii_strcasecmp(form->name, "red") == 0 ? _("Red light") : form->name;
}

char *
myaku_signal_describe_source(MyakuSignal signal, const MyakuChannel *form, double mm_mv)
{
  GString *text = g_string_new(form ? NULL : _("This sensor sends no waveform"));

  if (form && g_ascii_strcasecmp(form->name, labels[signal]) != 0)
    g_string_append(text, get_channel_label(form));
  if (mm_mv > 0)
    g_string_append_printf(text, "%s%.3g mm/mV", text->len > 0 ? " · " : "", mm_mv);
  else if (signal == MYAKU_SIGNAL_ECG && form && !myaku_signal_is_calibrated(signal, form))
    g_string_append_printf(text, "%s%s", text->len > 0 ? " · " : "", _("Voltage not known"));
  return g_string_free(text, FALSE);
}

MyakuInk
myaku_event_get_ink(const char *category)
{
  if (g_str_equal(category, MYAKU_EVENT_MARK))
    return MYAKU_INK_TEXT;
  return g_str_equal(category, MYAKU_EVENT_ALARM) ? MYAKU_INK_BAD : MYAKU_INK_MUTED;
}

double
myaku_widget_get_px_per_mm(GtkWidget *widget)
{
  GtkNative *native = gtk_widget_get_native(widget);
  GdkSurface *surface = native ? gtk_native_get_surface(native) : NULL;
  GdkMonitor *screen =
      surface ? gdk_display_get_monitor_at_surface(gtk_widget_get_display(widget), surface) : NULL;
  GdkRectangle geometry;

  if (!screen || gdk_monitor_get_width_mm(screen) <= 0)
    return USUAL_PX_PER_MM;
  gdk_monitor_get_geometry(screen, &geometry);

  double px_per_mm = hypot(geometry.width, geometry.height) /
                     hypot(gdk_monitor_get_width_mm(screen), gdk_monitor_get_height_mm(screen));

  return px_per_mm >= LEAST_PX_PER_MM && px_per_mm <= MOST_PX_PER_MM ? px_per_mm : USUAL_PX_PER_MM;
}

static double
choose_gain_px(const MyakuLaneScale *self, double span)
{
  double height = self->bottom - self->top, mm_mv = MOST_MM_MV * (span < FAINT_MV ? 2 : 1);

  if (self->px_per_mm == 0)
    return span > 0 ? BEST_FILL * height / span : self->gain_px;
  if (self->fixed_mm_mv > 0)
    return self->fixed_mm_mv * self->px_per_mm;
  while (mm_mv > LEAST_MM_MV && span * mm_mv * self->px_per_mm > MOST_FILL * height)
    mm_mv /= 2;
  return mm_mv * self->px_per_mm;
}

static gboolean
rescale(MyakuLaneScale *self, double centre, double gain_px)
{
  double height = self->bottom - self->top;

  /* What is too large for a fixed scale keeps its baseline in sight. */
  if (self->px_per_mm > 0 && self->fixed_mm_mv > 0)
    centre = CLAMP(centre, -BASELINE_REACH * height / gain_px, BASELINE_REACH * height / gain_px);
  if (gain_px == self->gain_px && fabs(centre - self->centre) * gain_px < LEAST_SHIFT * height)
    return FALSE;
  self->gain_px = gain_px;
  self->centre = centre;
  return TRUE;
}

gboolean
myaku_lane_scale_fit(MyakuLaneScale *self, double low, double high)
{
  return self->bottom > self->top &&
         rescale(self, (low + high) / 2, choose_gain_px(self, high - low));
}

gboolean
myaku_lane_scale_follow(MyakuLaneScale *self, double low, double high, gboolean may_magnify)
{
  double height = self->bottom - self->top, gain_px = self->gain_px;

  if (gain_px == 0 || (may_magnify && (high - low) * gain_px < LEAST_FILL * height))
    return myaku_lane_scale_fit(self, low, high);

  gboolean cut_off = fmax(high - self->centre, self->centre - low) * gain_px > height / 2;
  gboolean astray = fabs((low + high) / 2 - self->centre) * gain_px > MOST_OFFSET * height;

  return height > 0 && (cut_off || (astray && may_magnify)) &&
         rescale(self, (low + high) / 2, fmin(gain_px, choose_gain_px(self, high - low)));
}

/* A value beyond the lane lies on its edge. */
static double
get_y(const MyakuLaneScale *self, double value)
{
  double y = (self->top + self->bottom) / 2 - (value - self->centre) * self->gain_px;

  return fmax(self->top + 1, fmin(y, self->bottom - 1));
}

/* Of the samples that share half a pixel only the extremes matter, in their order. Returns how many
 * were taken. */
static gsize
trace_column(cairo_t *cr, const MyakuLaneScale *scale, const double *values, gsize count, double x,
             double step_px)
{
  double end = (floor(2 * x) + 1) / 2;
  gsize low = 0, high = 0, n = 1;

  for (; n < count && x + n * step_px < end && !isnan(values[n]); n++) {
    low = values[n] < values[low] ? n : low;
    high = values[n] > values[high] ? n : high;
  }
  cairo_line_to(cr, x + MIN(low, high) * step_px, get_y(scale, values[MIN(low, high)]));
  if (low != high)
    cairo_line_to(cr, x + MAX(low, high) * step_px, get_y(scale, values[MAX(low, high)]));
  return n;
}

void
myaku_paint_samples(cairo_t *cr, const MyakuLaneScale *scale, const double *values, gsize count,
                    double x, double step_px)
{
  cairo_new_path(cr);
  for (gsize i = 0; i < count;) {
    if (isnan(values[i])) {
      cairo_new_sub_path(cr);
      i++;
    } else {
      i += trace_column(cr, scale, values + i, count - i, x + i * step_px, step_px);
    }
  }
  cairo_set_line_width(cr, TRACE_WIDTH);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke(cr);
}

void
myaku_paint_envelope(cairo_t *cr, const MyakuLaneScale *scale, const double *lows,
                     const double *highs, gsize count, double x)
{
  for (gsize i = 0; i < count; i++) {
    if (isnan(lows[i]))
      continue;

    /* Each column reaches the one before, or a steep stroke would fall apart. */
    gsize before = i > 0 ? i - 1 : 0;
    double top = floor(get_y(scale, fmax(highs[i], lows[before])));
    double bottom = floor(get_y(scale, fmin(lows[i], highs[before])));

    cairo_rectangle(cr, x + i, top, 1, bottom - top + 1);
  }
  cairo_fill(cr);
}

void
myaku_paint_grid(cairo_t *cr, const graphene_rect_t *area, double x, double across_px,
                 double down_px)
{
  double left = area->origin.x, top = area->origin.y;

  for (int i = (int)ceil((left - x) / across_px); x + i * across_px < left + area->size.width; i++)
    cairo_rectangle(cr, floor(x + i * across_px), top, 1, area->size.height);
  cairo_fill(cr);
  for (int i = 0; down_px > 0 && i * down_px < area->size.height; i++)
    cairo_rectangle(cr, left, floor(top + i * down_px), area->size.width, 1);
  cairo_fill(cr);
}

void
myaku_paint_beat(cairo_t *cr, const MyakuChartTheme *theme, MyakuBeatKind kind, double x,
                 double top)
{
  double y = top + MYAKU_MARK_HEIGHT / 2.0, radius = MARK_RADIUS;

  cairo_new_path(cr);
  if (kind == MYAKU_BEAT_DOUBTFUL) {
    myaku_chart_theme_use(theme, cr, MYAKU_INK_MUTED, 1);
    cairo_set_line_width(cr, 1.5);
    cairo_arc(cr, x, y, radius - 1, 0, 2 * G_PI);
    cairo_stroke(cr);
    return;
  }
  if (kind == MYAKU_BEAT_ECTOPIC) {
    myaku_chart_theme_use(theme, cr, MYAKU_INK_WARNING, 1);
    radius *= 1.4;
    cairo_move_to(cr, x - radius, y);
    cairo_line_to(cr, x, y - radius);
    cairo_line_to(cr, x + radius, y);
  } else {
    myaku_chart_theme_use(theme, cr, MYAKU_INK_TEXT, 0.75);
    radius *= 0.8;
    cairo_move_to(cr, x - radius, y - radius * 0.7);
    cairo_line_to(cr, x + radius, y - radius * 0.7);
  }
  cairo_line_to(cr, x, y + radius);
  cairo_fill(cr);
}

void
myaku_paint_event(cairo_t *cr, double x, double top, double bottom)
{
  cairo_rectangle(cr, floor(x), top, 1, bottom - top);
  cairo_fill(cr);
  cairo_move_to(cr, floor(x), top);
  cairo_rel_line_to(cr, 2 * MARK_RADIUS, MARK_RADIUS);
  cairo_rel_line_to(cr, -2 * MARK_RADIUS, MARK_RADIUS);
  cairo_fill(cr);
}

double
myaku_paint_text(cairo_t *cr, PangoLayout *layout, const char *text, double x, double top,
                 double align)
{
  int width;

  pango_layout_set_text(layout, text, -1);
  pango_layout_get_pixel_size(layout, &width, NULL);
  cairo_move_to(cr, round(x - align * width), round(top));
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
  return width;
}

void
myaku_paint_calibration(cairo_t *cr, PangoLayout *layout, const MyakuLaneScale *scale, double x)
{
  static const double voltages_mv[] = {1, 0.5, 0.2, 0.1, 0.05};
  gsize i = 0;
  int line;

  pango_layout_get_pixel_size(layout, NULL, &line);
  while (i + 1 < G_N_ELEMENTS(voltages_mv) &&
         voltages_mv[i] * scale->gain_px > scale->bottom - scale->top - line)
    i++;

  g_autofree char *text = g_strdup_printf("%g mV", voltages_mv[i]);
  double height = round(voltages_mv[i] * scale->gain_px);
  double top = round((scale->top + scale->bottom - height - line) / 2);

  cairo_rectangle(cr, x - 1, top, 2, height);
  cairo_rectangle(cr, x - 4, top, 8, 1);
  cairo_rectangle(cr, x - 4, top + height - 1, 8, 1);
  cairo_fill(cr);
  myaku_paint_text(cr, layout, text, x, top + height, 0.5);
}
