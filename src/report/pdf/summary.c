/* The figures that a doctor looks for first, as tiles. */
#include <glib/gi18n-lib.h>

#include "analysis/optics/oximetry-stage.h"
#include "report/figure.h"
#include "report/pdf/sections.h"
#include "store/cuff.h"

#define TILES_ACROSS 4
#define TILE_GAP 6.0
#define TILE_PADDING 6.0

static void
add_tile(GArray *tiles, MyakuFigure figure)
{
  if (figure.applies)
    g_array_append_val(tiles, figure);
  else
    myaku_figure_clear(&figure);
}

/* A mean hides a dip, so the lowest saturation stands beside it. */
static MyakuFigure
figure_of(const MyakuResults *results, MyakuMeasureId id)
{
  const MyakuOximetryDetail *oximetry = myaku_results_get_detail(results, &myaku_oximetry_stage);
  MyakuFigure figure = myaku_figure_of(&results->measures, id);

  if (id == MYAKU_MEASURE_SPO2 && figure.has_value && oximetry && oximetry->measured_s > 0) {
    g_autofree char *lowest = g_strdup_printf(_("Lowest %.0f%%"), oximetry->lowest_percent);
    g_autofree char *remark = figure.remark;

    figure.remark = g_strconcat(lowest, *remark ? " · " : "", remark, NULL);
  }
  return figure;
}

static MyakuFigure
figure_of_cuff(const GPtrArray *cuffs)
{
  for (guint i = cuffs->len; i-- > 0;) {
    const MyakuCuffEntry *entry = g_ptr_array_index(cuffs, i);

    if (!entry->excluded)
      return (MyakuFigure){
          TRUE,
          TRUE,
          _("Cuff pressure"),
          g_strdup_printf("%.0f/%.0f", entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg),
          "mmHg",
          g_strdup(_("The last reading of this visit"))};
  }
  return (MyakuFigure){0};
}

static PangoLayout *
lay_out_figure(MyakuFlow *flow, const MyakuFigure *tile, double width)
{
  const double unit_scale = 0.55, word_scale = 0.8;
  g_autofree char *text = g_strconcat(tile->value, " ", tile->has_value ? tile->unit : "", NULL);
  PangoLayout *layout = myaku_flow_lay_out(flow, MYAKU_TEXT_FIGURE, text, width, PANGO_ALIGN_LEFT);
  g_autoptr(PangoAttrList) attributes = pango_attr_list_copy(pango_layout_get_attributes(layout));
  PangoAttribute *smaller = pango_attr_scale_new(*tile->unit ? unit_scale : word_scale);

  smaller->start_index = *tile->unit ? strlen(tile->value) : 0;
  pango_attr_list_insert(attributes, smaller);
  pango_layout_set_attributes(layout, attributes);
  return layout;
}

/* Returns the height that its text takes. */
static double
put_tile(MyakuFlow *flow, const MyakuFigure *tile, double x, double width)
{
  const double figure_height = 21, figure_baseline = 16;
  g_autoptr(PangoLayout) figure = lay_out_figure(flow, tile, width);
  double y = flow->y + TILE_PADDING - 1;

  y += myaku_flow_put(flow, MYAKU_TEXT_SMALL, tile->label, x, y, width);

  double drop = figure_baseline - pango_units_to_double(pango_layout_get_baseline(figure));

  myaku_layout_draw(figure, flow->cr, x, y + drop);
  y += MAX(figure_height, drop + myaku_layout_get_height(figure));
  if (*tile->remark)
    y += myaku_flow_put(flow, MYAKU_TEXT_SMALL, tile->remark, x, y, width);
  return y + TILE_PADDING - 1 - flow->y;
}

static void
add_tile_row(MyakuFlow *flow, const MyakuFigure *tiles, guint count)
{
  double pitch = (flow->width + TILE_GAP) / TILES_ACROSS, width = pitch - TILE_GAP, height = 0;

  myaku_flow_need(flow, 70);
  for (guint i = 0; i < count; i++) {
    double own = put_tile(flow, &tiles[i], i * pitch + TILE_PADDING, width - 2 * TILE_PADDING);

    height = MAX(height, own);
  }
  for (guint i = 0; i < count; i++)
    cairo_rectangle(flow->cr, i * pitch, flow->y, width, height);
  cairo_set_source_rgb(flow->cr, 0.55, 0.55, 0.55);
  cairo_set_line_width(flow->cr, 0.5);
  cairo_stroke(flow->cr);
  flow->y += height + TILE_GAP;
}

static void
add_alarm_count(MyakuFlow *flow, const GArray *events)
{
  guint count = 0;

  for (guint i = 0; i < events->len; i++)
    count += myaku_event_raises_alarm(&g_array_index(events, MyakuEvent, i));

  g_autofree char *text =
      g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u alarm was raised: see Alarms and Notes.",
                                  "%u alarms were raised: see Alarms and Notes.", count),
                      count);

  if (count > 0)
    myaku_flow_paragraph(flow, MYAKU_TEXT_STRONG, text);
}

void
myaku_report_add_summary(MyakuFlow *flow, const MyakuReportData *data)
{
  static const MyakuMeasureId first[] = {
      MYAKU_MEASURE_HEART_RATE,       MYAKU_MEASURE_PULSE_RATE, MYAKU_MEASURE_SPO2,
      MYAKU_MEASURE_RESPIRATION_RATE, MYAKU_MEASURE_RHYTHM,     MYAKU_MEASURE_CVRR,
      MYAKU_MEASURE_DIABETES_RISK,    MYAKU_MEASURE_STRESS};
  g_autoptr(GArray) tiles = g_array_new(FALSE, FALSE, sizeof(MyakuFigure));

  g_array_set_clear_func(tiles, (GDestroyNotify)myaku_figure_clear);
  for (gsize i = 0; i < G_N_ELEMENTS(first); i++)
    add_tile(tiles, figure_of(data->review->results, first[i]));
  add_tile(tiles, figure_of_cuff(data->cuffs));
  add_tile(tiles, myaku_figure_of_pressure(data->measures));
  add_tile(tiles, myaku_figure_of(data->measures, MYAKU_MEASURE_PERFUSION_INDEX));
  add_tile(tiles, myaku_figure_of(data->measures, MYAKU_MEASURE_TEMPERATURE));

  myaku_flow_heading(flow, _("Summary"), 70);
  if (tiles->len == 0)
    myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, _("Nothing could be measured in this recording."));
  for (guint i = 0; i < tiles->len; i += TILES_ACROSS)
    add_tile_row(flow, &g_array_index(tiles, MyakuFigure, i), MIN(TILES_ACROSS, tiles->len - i));
  add_alarm_count(flow, data->subject->events);
}

void
myaku_report_add_figure_row(MyakuFlow *flow, const char *label, const char *value,
                            const char *remark)
{
  static const MyakuColumn columns[] = {
      {0.32, MYAKU_TEXT_BODY}, {0.2, MYAKU_TEXT_STRONG}, {0.48, MYAKU_TEXT_SMALL}, {0}};

  myaku_flow_row(flow, columns, (const char *[]){label, value, remark});
}

void
myaku_report_add_measure_rows(MyakuFlow *flow, const MyakuMeasures *measures, MyakuMeasureId first,
                              MyakuMeasureId last)
{
  for (MyakuMeasureId id = first; id <= last; id++) {
    g_auto(MyakuFigure) figure = myaku_figure_of(measures, id);
    g_autofree char *value =
        g_strconcat(figure.value, " ", figure.has_value ? figure.unit : "", NULL);

    if (figure.applies)
      myaku_report_add_figure_row(flow, figure.label, value, figure.remark);
  }
}
