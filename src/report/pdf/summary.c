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

static char *
describe_lowest_spo2(const MyakuResults *results)
{
  const MyakuOximetryDetail *oximetry = myaku_results_get_detail(results, &myaku_oximetry_stage);

  return oximetry && oximetry->measured_s > 0
             ? g_strdup_printf(_("Lowest %.0f%%"), oximetry->lowest_percent)
             : NULL;
}

static char *
describe_ectopy(MyakuAnalyzer *analyzer)
{
  const GArray *beats = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_ECG);
  guint count = 0;

  if (beats->len == 0)
    beats = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_PULSE);
  for (guint i = 0; i < beats->len; i++)
    count += myaku_beats_at(beats, i)->kind == MYAKU_BEAT_ECTOPIC;
  return count > 0 ? g_strdup_printf(_("Beats marked ectopic: %u of %u"), count, beats->len) : NULL;
}

/* What the value alone would hide from a reader in a hurry, or NULL. */
static char *
qualify(const MyakuReview *review, MyakuMeasureId id)
{
  if (id == MYAKU_MEASURE_SPO2)
    return describe_lowest_spo2(review->results);
  if (id == MYAKU_MEASURE_RHYTHM)
    return describe_ectopy(review->analyzer);
  if (id == MYAKU_MEASURE_DIABETES_RISK || id == MYAKU_MEASURE_STRESS)
    return g_strdup(_("By CVR-R; not a diagnosis"));
  return NULL;
}

static MyakuFigure
figure_of(const MyakuReview *review, MyakuMeasureId id)
{
  MyakuFigure figure = myaku_figure_of(&review->results->measures, id);
  g_autofree char *addition = figure.has_value ? qualify(review, id) : NULL;

  if (addition) {
    g_autofree char *remark = figure.remark;

    figure.remark = g_strconcat(addition, *remark ? " · " : "", remark, NULL);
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
add_alarms(MyakuFlow *flow, const GArray *events)
{
  const MyakuEvent *gravest = NULL;
  guint count = 0;

  for (guint i = 0; i < events->len; i++) {
    const MyakuEvent *event = &g_array_index(events, MyakuEvent, i);

    if (!myaku_event_raises_alarm(event))
      continue;
    count++;
    gravest = !gravest || event->value > gravest->value ? event : gravest;
  }
  if (!gravest)
    return;

  g_autofree char *time = myaku_format_duration(gravest->time_s);
  g_autofree char *cause = myaku_event_to_text(gravest, TRUE);
  /* Translators: the time into the recording, then the alarm's text. */
  g_autofree char *named = g_strdup_printf(_("Alarm at %s: %s"), time, cause);
  g_autofree char *text =
      g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u alarm was raised: see Alarms and Notes.",
                                  "%u alarms were raised: see Alarms and Notes.", count),
                      count);

  myaku_flow_paragraph(flow, MYAKU_TEXT_STRONG, named);
  if (count > 1)
    myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, text);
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
    add_tile(tiles, figure_of(data->review, first[i]));
  add_tile(tiles, figure_of_cuff(data->cuffs));
  add_tile(tiles, myaku_figure_of_pressure(data->measures));
  add_tile(tiles, myaku_figure_of(data->measures, MYAKU_MEASURE_PERFUSION_INDEX));
  add_tile(tiles, myaku_figure_of(data->measures, MYAKU_MEASURE_TEMPERATURE));

  myaku_flow_heading(flow, _("Summary"), 70);
  add_alarms(flow, data->subject->events);
  if (tiles->len == 0)
    myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, _("Nothing could be measured in this recording."));
  for (guint i = 0; i < tiles->len; i += TILES_ACROSS)
    add_tile_row(flow, &g_array_index(tiles, MyakuFigure, i), MIN(TILES_ACROSS, tiles->len - i));
}
