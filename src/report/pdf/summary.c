/* The figures that a doctor looks for first, as tiles. */
#include <glib/gi18n-lib.h>

#include "report/pdf/sections.h"
#include "store/cuff.h"

#define TILES_ACROSS 4
#define TILE_GAP 6.0
#define TILE_PADDING 6.0

typedef struct {
  const char *label;
  char *figure;
  const char *unit;
  char *remark;
} Tile;

static void
tile_clear(gpointer data)
{
  g_free(((Tile *)data)->figure);
  g_free(((Tile *)data)->remark);
}

static char *
remark_on(const MyakuMeasure *measure)
{
  return myaku_phrase_translate(measure->has_value ? &measure->note : &measure->reason);
}

static void
add_measure_tile(GArray *tiles, const MyakuMeasures *measures, MyakuMeasureId id)
{
  const MyakuMeasure *measure = &measures->of[id];

  if (myaku_measure_applies(measure))
    g_array_append_vals(tiles,
                        &(Tile){myaku_measure_id_get_label(id), myaku_measure_format(id, measure),
                                measure->has_value ? myaku_measure_id_get_unit_label(id) : "",
                                remark_on(measure)},
                        1);
}

static void
add_cuff_tile(GArray *tiles, const GPtrArray *cuffs)
{
  for (guint i = cuffs->len; i-- > 0;) {
    const MyakuCuffEntry *entry = g_ptr_array_index(cuffs, i);

    if (entry->excluded)
      continue;
    g_array_append_vals(tiles,
                        &(Tile){_("Cuff pressure"),
                                g_strdup_printf("%.0f/%.0f", entry->reading.systolic_mmhg,
                                                entry->reading.diastolic_mmhg),
                                "mmHg", g_strdup(_("The last reading of this visit"))},
                        1);
    return;
  }
}

/* The soundest method that gave a value. */
static void
add_estimate_tile(GArray *tiles, const MyakuMeasures *measures)
{
  static const struct {
    MyakuMeasureId systolic;
    MyakuMeasureId diastolic;
    const char *method;
  } methods[] = {
      {MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC, MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC,
       N_("Oscillometric")},
      {MYAKU_MEASURE_ESTIMATED_SYSTOLIC, MYAKU_MEASURE_ESTIMATED_DIASTOLIC,
       N_("From arrival time")},
      {MYAKU_MEASURE_SHAPE_SYSTOLIC, MYAKU_MEASURE_SHAPE_DIASTOLIC, N_("From pulse shape")},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(methods); i++) {
    const MyakuMeasure *high = &measures->of[methods[i].systolic];
    const MyakuMeasure *low = &measures->of[methods[i].diastolic];

    if (!high->has_value || !low->has_value)
      continue;
    g_array_append_vals(tiles,
                        &(Tile){_("Estimated pressure"),
                                g_strdup_printf("%.0f/%.0f", high->value, low->value), "mmHg",
                                high->uncertainty > 0
                                    ? g_strdup_printf("%s, ±%.0f/%.0f", _(methods[i].method),
                                                      high->uncertainty, low->uncertainty)
                                    : g_strdup(_(methods[i].method))},
                        1);
    return;
  }
}

static PangoLayout *
lay_out_figure(MyakuFlow *flow, const Tile *tile, double width)
{
  const double unit_scale = 0.55, word_scale = 0.8;
  g_autofree char *text = g_strconcat(tile->figure, " ", tile->unit, NULL);
  PangoLayout *layout = myaku_flow_lay_out(flow, MYAKU_TEXT_FIGURE, text, width, PANGO_ALIGN_LEFT);
  g_autoptr(PangoAttrList) attributes = pango_attr_list_copy(pango_layout_get_attributes(layout));
  PangoAttribute *smaller = pango_attr_scale_new(*tile->unit ? unit_scale : word_scale);

  smaller->start_index = *tile->unit ? strlen(tile->figure) : 0;
  pango_attr_list_insert(attributes, smaller);
  pango_layout_set_attributes(layout, attributes);
  return layout;
}

/* Returns the height that its text takes. */
static double
put_tile(MyakuFlow *flow, const Tile *tile, double x, double width)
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
add_tile_row(MyakuFlow *flow, const Tile *tiles, guint count)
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
  static const MyakuMeasureId vitals[] = {MYAKU_MEASURE_HEART_RATE, MYAKU_MEASURE_PULSE_RATE,
                                          MYAKU_MEASURE_SPO2, MYAKU_MEASURE_RESPIRATION_RATE};
  static const MyakuMeasureId screening[] = {MYAKU_MEASURE_RHYTHM, MYAKU_MEASURE_CVRR,
                                             MYAKU_MEASURE_DIABETES_RISK, MYAKU_MEASURE_STRESS};
  g_autoptr(GArray) tiles = g_array_new(FALSE, FALSE, sizeof(Tile));

  g_array_set_clear_func(tiles, tile_clear);
  for (gsize i = 0; i < G_N_ELEMENTS(vitals); i++)
    add_measure_tile(tiles, data->measures, vitals[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(screening); i++)
    add_measure_tile(tiles, data->measures, screening[i]);
  add_cuff_tile(tiles, data->cuffs);
  add_estimate_tile(tiles, data->measures);
  add_measure_tile(tiles, data->measures, MYAKU_MEASURE_PERFUSION_INDEX);
  add_measure_tile(tiles, data->measures, MYAKU_MEASURE_TEMPERATURE);

  myaku_flow_heading(flow, _("Summary"), 70);
  if (tiles->len == 0)
    myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, _("Nothing could be measured in this recording."));
  for (guint i = 0; i < tiles->len; i += TILES_ACROSS)
    add_tile_row(flow, &g_array_index(tiles, Tile, i), MIN(TILES_ACROSS, tiles->len - i));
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
    const MyakuMeasure *measure = &measures->of[id];
    g_autofree char *remark = remark_on(measure);
    g_autofree char *value = measure->has_value ? myaku_measure_describe(id, measure)
                                                : myaku_measure_format(id, measure);
    g_autofree char *with_error = g_strdup_printf(
        "%s  ±%.*f", value, (int)myaku_measure_id_get_decimals(id), measure->uncertainty);

    if (myaku_measure_applies(measure))
      myaku_report_add_figure_row(flow, myaku_measure_id_get_label(id),
                                  measure->uncertainty > 0 ? with_error : value, remark);
  }
}
