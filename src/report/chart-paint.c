/* Lays a chart out and paints it. Lengths are in units of the font's line, so the same code serves
 * pixels, points and large text. */
#include "report/chart-private.h"

#include <math.h>

#define GRID_ALPHA 0.10
#define FRAME_ALPHA 0.40
#define SHADE_ALPHA 0.16
#define ZONE_ALPHA 0.10
#define SWATCH_LINES 1.3 /* the width of a legend's sample */
#define FAR_AWAY 1e5     /* cairo's coordinates wrap not far beyond */

typedef struct {
  const MyakuChart *chart;
  const MyakuChartTheme *theme;
  cairo_t *cr;
  PangoLayout *layout;
  double line; /* the height of a line of text */
  double pen;  /* the width of a thin stroke */
  MyakuChartScale x, y;
  double left, top, right, bottom;
} Painter;

static double
to_x(const Painter *self, double value)
{
  double share = (value - self->x.min) / (self->x.max - self->x.min);

  return CLAMP(self->left + share * (self->right - self->left), -FAR_AWAY, FAR_AWAY);
}

static double
to_y(const Painter *self, double value)
{
  double share = (value - self->y.min) / (self->y.max - self->y.min);

  return CLAMP(self->bottom - share * (self->bottom - self->top), -FAR_AWAY, FAR_AWAY);
}

static void
use(const Painter *self, MyakuInk ink, double alpha)
{
  myaku_chart_theme_use(self->theme, self->cr, ink, alpha);
}

static double
text_width(const Painter *self, const char *text)
{
  int width;

  pango_layout_set_text(self->layout, text, -1);
  pango_layout_get_size(self->layout, &width, NULL);
  return pango_units_to_double(width);
}

/* `align` is the share of the text that lies left of `x`. */
static void
show_text(const Painter *self, const char *text, double x, double top, double align)
{
  cairo_move_to(self->cr, x - align * text_width(self, text), top);
  pango_cairo_show_layout(self->cr, self->layout);
  cairo_new_path(self->cr);
}

/* Upright or level, and on whole pixels so that it is sharp. */
static void
stroke_rule(const Painter *self, double x1, double y1, double x2, double y2)
{
  cairo_set_line_width(self->cr, self->pen);
  cairo_move_to(self->cr, floor(x1) + 0.5, floor(y1) + 0.5);
  cairo_line_to(self->cr, floor(x2) + 0.5, floor(y2) + 0.5);
  cairo_stroke(self->cr);
}

static void
set_dashed(const Painter *self, gboolean dashed)
{
  const double dashes[] = {4 * self->pen, 4 * self->pen};

  cairo_set_dash(self->cr, dashes, dashed ? 2 : 0, 0);
}

static void
paint_marker(const Painter *self, MyakuMarker marker, double x, double y)
{
  cairo_t *cr = self->cr;
  double radius = self->line * (marker == MYAKU_MARKER_NONE ? 0.12 : 0.22);

  cairo_new_path(cr);
  cairo_set_line_width(cr, 1.5 * self->pen);
  if (marker == MYAKU_MARKER_SQUARE) {
    cairo_rectangle(cr, x - radius * 0.9, y - radius * 0.9, radius * 1.8, radius * 1.8);
  } else if (marker == MYAKU_MARKER_TRIANGLE) {
    cairo_move_to(cr, x, y - radius * 1.3);
    cairo_line_to(cr, x + radius * 1.2, y + radius * 0.9);
    cairo_line_to(cr, x - radius * 1.2, y + radius * 0.9);
  } else if (marker == MYAKU_MARKER_CROSS) {
    cairo_move_to(cr, x - radius, y - radius);
    cairo_line_to(cr, x + radius, y + radius);
    cairo_move_to(cr, x - radius, y + radius);
    cairo_line_to(cr, x + radius, y - radius);
  } else {
    cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
  }
  if (marker == MYAKU_MARKER_RING || marker == MYAKU_MARKER_CROSS)
    cairo_stroke(cr);
  else
    cairo_fill(cr);
}

static gboolean
has_point(const MyakuSeries *series, gsize i)
{
  return isfinite(series->x[i]) && isfinite(series->y[i]) &&
         (!series->y2 || isfinite(series->y2[i]));
}

static void
trace(const Painter *self, const MyakuSeries *series, gsize first, gsize end)
{
  cairo_move_to(self->cr, to_x(self, series->x[first]), to_y(self, series->y[first]));
  for (gsize i = first; i < end; i++)
    cairo_line_to(self->cr, to_x(self, series->x[i]), to_y(self, series->y[i]));
}

static void
paint_run(const Painter *self, const MyakuSeries *series, gsize first, gsize end)
{
  if (series->style == MYAKU_SERIES_AREA || series->style == MYAKU_SERIES_BAND) {
    trace(self, series, first, end);
    for (gsize i = end; i-- > first;)
      cairo_line_to(self->cr, to_x(self, series->x[i]), to_y(self, series->y2 ? series->y2[i] : 0));
    use(self, series->ink, SHADE_ALPHA);
    cairo_fill(self->cr);
  }
  if (series->style != MYAKU_SERIES_BAND) {
    trace(self, series, first, end);
    use(self, series->ink, 1);
    set_dashed(self, series->style == MYAKU_SERIES_DASHED);
    cairo_set_line_width(self->cr, 1.6 * self->pen);
    cairo_stroke(self->cr);
    set_dashed(self, FALSE);
  }
}

static void
paint_range(const Painter *self, MyakuMarker marker, double x, double y1, double y2)
{
  stroke_rule(self, x, y1, x, y2);
  for (int end = 0; end < 2; end++) {
    double y = end ? y2 : y1;

    if (marker == MYAKU_MARKER_NONE)
      stroke_rule(self, x - 3 * self->pen, y, x + 3 * self->pen, y);
    else
      paint_marker(self, marker, floor(x) + 0.5, y);
  }
}

static void
paint_series(const Painter *self, const MyakuSeries *series)
{
  gboolean joined = series->style != MYAKU_SERIES_POINTS && series->style != MYAKU_SERIES_RANGES;

  for (gsize first = 0, end = 0; joined && first < series->count; first = end + 1) {
    for (end = first; end < series->count && has_point(series, end);)
      end++;
    if (end > first)
      paint_run(self, series, first, end);
  }
  if (joined && series->marker == MYAKU_MARKER_NONE)
    return;

  /* Plain dots come in clouds, whose density shows if they are translucent. */
  use(self, series->ink, series->marker == MYAKU_MARKER_NONE && !series->y2 ? 0.7 : 1);
  for (gsize i = 0; i < series->count; i++) {
    if (!has_point(series, i))
      continue;
    if (series->style == MYAKU_SERIES_RANGES)
      paint_range(self, series->marker, to_x(self, series->x[i]), to_y(self, series->y[i]),
                  to_y(self, series->y2[i]));
    else
      paint_marker(self, series->marker, to_x(self, series->x[i]), to_y(self, series->y[i]));
  }
}

static void
paint_zone(const Painter *self, const MyakuChartZone *zone)
{
  gboolean upright = zone->along == MYAKU_ALONG_X;
  const MyakuChartScale *scale = upright ? &self->x : &self->y;
  double from = fmax(zone->from, scale->min), to = fmin(zone->to, scale->max);

  if (from > to)
    return;

  double x1 = upright ? to_x(self, from) : self->left, x2 = upright ? to_x(self, to) : self->right;
  double y1 = upright ? self->top : to_y(self, to), y2 = upright ? self->bottom : to_y(self, from);
  gboolean rule = zone->from == zone->to;

  use(self, zone->ink, rule ? 0.9 : ZONE_ALPHA);
  if (rule) {
    set_dashed(self, TRUE);
    stroke_rule(self, x1, y1, x2, y2);
    set_dashed(self, FALSE);
  } else {
    cairo_rectangle(self->cr, x1, y1, x2 - x1, y2 - y1);
    cairo_fill(self->cr);
  }

  if (!zone->label)
    return;
  use(self, zone->ink, 1);
  if (upright)
    show_text(self, zone->label, rule ? x1 + self->line / 4 : (x1 + x2) / 2, y1, rule ? 0 : 0.5);
  else
    show_text(self, zone->label, x2 - self->line / 4,
              rule && y1 - self->line > self->top ? y1 - self->line : y1, 1);
}

static void
paint_swatch(const Painter *self, const MyakuSeries *series, double x, double y)
{
  double width = SWATCH_LINES * self->line, reach = self->line * 0.3;

  use(self, series->ink, series->style == MYAKU_SERIES_BAND ? 2 * SHADE_ALPHA : 1);
  if (series->style == MYAKU_SERIES_BAND) {
    cairo_rectangle(self->cr, x, y - reach, width, 2 * reach);
    cairo_fill(self->cr);
  } else if (series->style == MYAKU_SERIES_RANGES) {
    paint_range(self, series->marker, x + width / 2, y - reach, y + reach);
  } else {
    if (series->style != MYAKU_SERIES_POINTS) {
      set_dashed(self, series->style == MYAKU_SERIES_DASHED);
      cairo_set_line_width(self->cr, 1.6 * self->pen);
      cairo_move_to(self->cr, x, y);
      cairo_line_to(self->cr, x + width, y);
      cairo_stroke(self->cr);
      set_dashed(self, FALSE);
    }
    if (series->style == MYAKU_SERIES_POINTS || series->marker != MYAKU_MARKER_NONE)
      paint_marker(self, series->marker, x + width / 2, y);
  }
}

/* The upright axis's label, then the legend, wrapped. Returns the height that they take. */
static double
paint_heading(const Painter *self, double width)
{
  const char *title = self->chart->axes[MYAKU_ALONG_Y].label;
  double x = 0, y = 0;

  if (title) {
    use(self, MYAKU_INK_MUTED, 1);
    show_text(self, title, 0, 0, 0);
    x = text_width(self, title) + self->line;
  }
  for (guint i = 0; i < self->chart->series->len; i++) {
    const MyakuSeries *series = &g_array_index(self->chart->series, MyakuSeries, i);
    double indent = (SWATCH_LINES + 0.3) * self->line;

    if (!series->label)
      continue;
    if (x > 0 && x + indent + text_width(self, series->label) > width) {
      x = 0;
      y += self->line;
    }
    paint_swatch(self, series, x, y + self->line / 2);
    use(self, MYAKU_INK_TEXT, 1);
    show_text(self, series->label, x + indent, y, 0);
    x += indent + text_width(self, series->label) + self->line * 0.8;
  }
  return x > 0 ? y + self->line : 0;
}

static void
lay_out(Painter *self, double heading, double width, double height)
{
  const MyakuAxis *x_axis = &self->chart->axes[MYAKU_ALONG_X];
  double tick_lines = x_axis->kind == MYAKU_AXIS_DATE ? 4.5 : 3.2;

  self->top = heading + self->line / 2;
  self->bottom = height - self->line * ((x_axis->label ? 1 : 0) +
                                        (x_axis->kind == MYAKU_AXIS_BARE ? 0.2 : 1.2));
  self->right = width - self->line / 4;
  self->y = myaku_chart_get_scale(self->chart, MYAKU_ALONG_Y,
                                  (self->bottom - self->top) / (1.6 * self->line));
  for (guint i = 0; i < self->y.ticks->len; i++) {
    const char *text = g_array_index(self->y.ticks, MyakuChartLabel, i).text;

    self->left = fmax(self->left, text_width(self, text) + self->line * 0.4);
  }
  if (self->chart->square) {
    double side = fmin(self->right - self->left, self->bottom - self->top);

    self->left += (self->right - self->left - side) / 2;
    self->right = self->left + side;
    self->bottom = self->top + side;
  }
  self->x = myaku_chart_get_scale(self->chart, MYAKU_ALONG_X,
                                  (self->right - self->left) / (tick_lines * self->line));
}

static void
paint_axes(const Painter *self, double width)
{
  const MyakuAxis *x_axis = &self->chart->axes[MYAKU_ALONG_X];
  double free_from = -1;

  for (guint i = 0; i < self->y.ticks->len; i++) {
    const MyakuChartLabel *tick = &g_array_index(self->y.ticks, MyakuChartLabel, i);
    double y = to_y(self, tick->x);

    use(self, MYAKU_INK_TEXT, GRID_ALPHA);
    stroke_rule(self, self->left, y, self->right, y);
    use(self, MYAKU_INK_MUTED, 1);
    show_text(self, tick->text, self->left - self->line * 0.4, y - self->line / 2, 1);
  }
  for (guint i = 0; i < self->x.ticks->len; i++) {
    const MyakuChartLabel *tick = &g_array_index(self->x.ticks, MyakuChartLabel, i);
    double x = to_x(self, tick->x), length = text_width(self, tick->text);
    double start = fmax(0, fmin(x - length / 2, width - length));

    use(self, MYAKU_INK_TEXT, FRAME_ALPHA);
    stroke_rule(self, x, self->bottom, x, self->bottom + self->line * 0.2);
    if (start > free_from) {
      use(self, MYAKU_INK_MUTED, 1);
      show_text(self, tick->text, start, self->bottom + self->line * 0.2, 0);
      free_from = start + length + self->line / 3;
    }
  }
  use(self, MYAKU_INK_TEXT, FRAME_ALPHA);
  stroke_rule(self, self->left, self->bottom, self->right, self->bottom);
  use(self, MYAKU_INK_MUTED, 1);
  if (x_axis->label)
    show_text(self, x_axis->label, (self->left + self->right) / 2,
              self->bottom + self->line * (x_axis->kind == MYAKU_AXIS_BARE ? 0.2 : 1.2), 0.5);
}

static void
paint_data(const Painter *self)
{
  const MyakuChart *chart = self->chart;
  double spill = self->line / 4; /* a marker on the frame stays whole */

  cairo_save(self->cr);
  cairo_rectangle(self->cr, self->left - spill, self->top - spill,
                  self->right - self->left + 2 * spill, self->bottom - self->top + 2 * spill);
  cairo_clip(self->cr);
  for (guint i = 0; i < chart->zones->len; i++)
    paint_zone(self, &g_array_index(chart->zones, MyakuChartZone, i));
  if (chart->square) {
    use(self, MYAKU_INK_TEXT, FRAME_ALPHA);
    stroke_rule(self, self->left, self->bottom, self->right, self->top);
  }
  for (guint i = 0; i < chart->series->len; i++)
    paint_series(self, &g_array_index(chart->series, MyakuSeries, i));
  cairo_restore(self->cr);

  use(self, MYAKU_INK_TEXT, 1);
  for (guint i = 0; i < chart->labels->len; i++) {
    const MyakuChartLabel *label = &g_array_index(chart->labels, MyakuChartLabel, i);

    if (isfinite(label->x) && isfinite(label->y))
      show_text(self, label->text, to_x(self, label->x),
                fmax(0, to_y(self, label->y) - self->line * 1.2), 0.5);
  }
}

void
myaku_chart_paint(const MyakuChart *self, cairo_t *cr, double width, double height,
                  const MyakuChartTheme *theme)
{
  g_autoptr(PangoLayout) layout = pango_cairo_create_layout(cr);
  Painter painter = {.chart = self, .theme = theme, .cr = cr, .layout = layout};
  int line;

  pango_layout_set_font_description(layout, theme->font);
  pango_layout_set_text(layout, "0", -1);
  pango_layout_get_size(layout, NULL, &line);
  painter.line = pango_units_to_double(line);
  painter.pen = painter.line < 13 ? painter.line / 16 : round(painter.line / 16);

  cairo_save(cr);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  lay_out(&painter, paint_heading(&painter, width), width, height);
  if (painter.right > painter.left && painter.bottom > painter.top) {
    paint_axes(&painter, width);
    paint_data(&painter);
  }
  cairo_restore(cr);
  myaku_chart_scale_clear(&painter.x);
  myaku_chart_scale_clear(&painter.y);
}
