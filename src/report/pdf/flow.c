#include "report/pdf/flow.h"

#include <math.h>

#define FAMILY "Open Sans,Sans"
#define POINTS_PER_INCH 72
/* How far ink may reach into the margins. */
#define OVERHANG 36.0
#define CELL_PADDING 2.0
#define COLUMN_GAP 8.0
#define CHART_GAP 14.0
#define CHART_TITLE_HEIGHT 13.0
/* A row up to this height moves to the next page whole. */
#define UNBROKEN_ROW_HEIGHT 80.0

static const struct {
  double size;
  PangoWeight weight;
} styles[] = {
    [MYAKU_TEXT_BODY] = {9, PANGO_WEIGHT_NORMAL},
    [MYAKU_TEXT_STRONG] = {9, PANGO_WEIGHT_BOLD},
    [MYAKU_TEXT_SMALL] = {7.5, PANGO_WEIGHT_NORMAL},
    [MYAKU_TEXT_HEADING] = {11.5, PANGO_WEIGHT_BOLD},
    [MYAKU_TEXT_TITLE] = {17, PANGO_WEIGHT_BOLD},
    [MYAKU_TEXT_FIGURE] = {15, PANGO_WEIGHT_BOLD},
};

static PangoFontDescription *
font_of(MyakuTextStyle style)
{
  PangoFontDescription *font = pango_font_description_from_string(FAMILY);

  pango_font_description_set_absolute_size(font, styles[style].size * PANGO_SCALE);
  pango_font_description_set_weight(font, styles[style].weight);
  return font;
}

static void
turn_page(MyakuFlow *self)
{
  /* Cairo 1.16 leaks a recording without bounds once it is painted into a PDF. */
  cairo_rectangle_t bounds = {-OVERHANG, -OVERHANG, self->width + 2 * OVERHANG,
                              self->height + 2 * OVERHANG};
  cairo_surface_t *page = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &bounds);

  g_ptr_array_add(self->pages, page);
  g_clear_pointer(&self->cr, cairo_destroy);
  self->cr = cairo_create(page);
  self->y = 0;
}

MyakuFlow *
myaku_flow_new(double width, double height)
{
  MyakuFlow *self = g_new0(MyakuFlow, 1);
  cairo_font_options_t *options = cairo_font_options_create();
  /* Its own, since a report is made on one thread and may be printed on another. */
  g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();

  self->width = width;
  self->height = height;
  self->pages = g_ptr_array_new_with_free_func((GDestroyNotify)cairo_surface_destroy);
  self->pango = pango_font_map_create_context(fonts);
  /* Paper has no pixels to fit letters to. */
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  pango_cairo_context_set_font_options(self->pango, options);
  pango_cairo_context_set_resolution(self->pango, POINTS_PER_INCH);
  pango_context_set_round_glyph_positions(self->pango, FALSE);
  cairo_font_options_destroy(options);
  turn_page(self);
  return self;
}

void
myaku_flow_free(MyakuFlow *self)
{
  cairo_destroy(self->cr);
  g_ptr_array_unref(self->pages);
  g_object_unref(self->pango);
  g_free(self);
}

void
myaku_flow_need(MyakuFlow *self, double height)
{
  if (self->y > 0 && self->y + height > self->height)
    turn_page(self);
}

PangoLayout *
myaku_flow_lay_out(MyakuFlow *self, MyakuTextStyle style, const char *text, double width,
                   PangoAlignment alignment)
{
  PangoLayout *layout = pango_layout_new(self->pango);
  g_autoptr(PangoFontDescription) font = font_of(style);
  g_autoptr(PangoAttrList) attributes = pango_attr_list_new();

  /* Either would change what a search or a copy finds in the text. */
  pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
  pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
  pango_layout_set_attributes(layout, attributes);
  pango_layout_set_font_description(layout, font);
  pango_layout_set_width(layout, pango_units_from_double(width));
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir(layout, FALSE);
  pango_layout_set_alignment(layout, alignment);
  pango_layout_set_text(layout, text ? text : "", -1);
  self->lacks_glyphs |= pango_layout_get_unknown_glyphs_count(layout) > 0;
  return layout;
}

double
myaku_layout_get_height(PangoLayout *layout)
{
  int height;

  pango_layout_get_size(layout, NULL, &height);
  return pango_units_to_double(height);
}

void
myaku_layout_draw(PangoLayout *layout, cairo_t *cr, double x, double y)
{
  cairo_set_source_rgb(cr, 0, 0, 0);
  cairo_move_to(cr, x, y);
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
}

double
myaku_flow_put(MyakuFlow *self, MyakuTextStyle style, const char *text, double x, double y,
               double width)
{
  g_autoptr(PangoLayout) layout = myaku_flow_lay_out(self, style, text, width, PANGO_ALIGN_LEFT);

  myaku_layout_draw(layout, self->cr, x, y);
  return myaku_layout_get_height(layout);
}

static void
draw_rule(MyakuFlow *self, double thickness, double grey)
{
  cairo_set_source_rgb(self->cr, grey, grey, grey);
  cairo_rectangle(self->cr, 0, self->y - thickness / 2, self->width, thickness);
  cairo_fill(self->cr);
}

void
myaku_flow_heading(MyakuFlow *self, const char *text, double following)
{
  const double above = 14, own = 22;

  myaku_flow_need(self, above + own + following);
  self->y += self->y > 0 ? above : 0;
  self->y += myaku_flow_put(self, MYAKU_TEXT_HEADING, text, 0, self->y, self->width) + 1;
  draw_rule(self, 0.8, 0);
  self->y += 5;
}

static void
flow_lines(MyakuFlow *self, PangoLayout *layout, double x)
{
  g_autoptr(PangoLayoutIter) lines = pango_layout_get_iter(layout);

  do {
    PangoRectangle box;

    pango_layout_iter_get_line_extents(lines, NULL, &box);
    myaku_flow_need(self, pango_units_to_double(box.height));
    cairo_set_source_rgb(self->cr, 0, 0, 0);
    cairo_move_to(self->cr, x + pango_units_to_double(box.x),
                  self->y + pango_units_to_double(pango_layout_iter_get_baseline(lines) - box.y));
    pango_cairo_show_layout_line(self->cr, pango_layout_iter_get_line_readonly(lines));
    cairo_new_path(self->cr);
    self->y += pango_units_to_double(box.height);
  } while (pango_layout_iter_next_line(lines));
}

void
myaku_flow_paragraph(MyakuFlow *self, MyakuTextStyle style, const char *text)
{
  g_autoptr(PangoLayout) layout =
      myaku_flow_lay_out(self, style, text, self->width, PANGO_ALIGN_LEFT);

  if (!text || !*text)
    return;
  flow_lines(self, layout, 0);
  self->y += 3;
}

void
myaku_flow_row(MyakuFlow *self, const MyakuColumn *columns, const char *const *cells)
{
  g_autoptr(GPtrArray) layouts = g_ptr_array_new_with_free_func(g_object_unref);
  double height = 0, x = 0, tallest_x = 0;
  int baseline = 0;
  PangoLayout *tallest = NULL;

  for (guint i = 0; columns[i].share > 0; i++) {
    PangoLayout *layout =
        myaku_flow_lay_out(self, columns[i].style, cells[i],
                           columns[i].share * self->width - COLUMN_GAP, columns[i].alignment);

    g_ptr_array_add(layouts, layout);
    baseline = MAX(baseline, pango_layout_get_baseline(layout));
    if (myaku_layout_get_height(layout) > height)
      height = myaku_layout_get_height(tallest = layout);
  }
  myaku_flow_need(self, fmin(height, UNBROKEN_ROW_HEIGHT) + 2 * CELL_PADDING);
  self->y += CELL_PADDING;
  for (guint i = 0; i < layouts->len; i++) {
    PangoLayout *layout = g_ptr_array_index(layouts, i);

    if (layout == tallest)
      tallest_x = x;
    else
      myaku_layout_draw(layout, self->cr, x,
                        self->y +
                            pango_units_to_double(baseline - pango_layout_get_baseline(layout)));
    x += columns[i].share * self->width;
  }
  self->y += pango_units_to_double(baseline - pango_layout_get_baseline(tallest));
  flow_lines(self, tallest, tallest_x);
  self->y += CELL_PADDING;
  draw_rule(self, 0.3, 0.75);
}

static void
draw_chart(MyakuFlow *self, const MyakuChart *chart, const char *title, double x, double width,
           double height)
{
  g_autoptr(PangoFontDescription) font = font_of(MYAKU_TEXT_SMALL);
  MyakuChartTheme theme = myaku_chart_theme(FALSE, font);

  myaku_flow_put(self, MYAKU_TEXT_STRONG, title, x, self->y, width);
  cairo_save(self->cr);
  cairo_translate(self->cr, x, self->y + CHART_TITLE_HEIGHT);
  myaku_chart_paint(chart, self->cr, width, height - CHART_TITLE_HEIGHT, &theme);
  cairo_restore(self->cr);
}

void
myaku_flow_charts(MyakuFlow *self, MyakuChart **charts, const char *const *titles, guint count,
                  double height)
{
  guint n_shown = 0, place = 0;

  for (guint i = 0; i < count; i++) {
    if (charts[i] && myaku_chart_is_empty(charts[i]))
      g_clear_pointer(&charts[i], myaku_chart_free);
    n_shown += charts[i] != NULL;
  }
  if (n_shown == 0)
    return;

  double pitch = (self->width + CHART_GAP) / n_shown;

  myaku_flow_need(self, height + 4);
  self->y += 4;
  for (guint i = 0; i < count; i++) {
    if (charts[i])
      draw_chart(self, charts[i], titles[i], pitch * place++, pitch - CHART_GAP, height);
    g_clear_pointer(&charts[i], myaku_chart_free);
  }
  self->y += height + 4;
}
