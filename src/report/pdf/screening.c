/* The two screening tables, and heart-rate variability. */
#include <glib/gi18n-lib.h>

#include "analysis/rhythm/hrv-stage.h"
#include "report/charts/rhythm.h"
#include "report/pdf/sections.h"
#include "report/screening-tables.h"

#define TABLE_GAP 16.0
#define CELL_PADDING 3.0
#define MARK_SIZE 5.0
/* The risk table has more columns. */
#define RISK_SHARE 0.58
#define TABLES_HEIGHT 170.0
#define INTERVALS_HEIGHT 110.0
#define CHART_HEIGHT 150.0

/* A frame and an arrow, which survive a photocopier as shading does not. */
static void
mark_cell(cairo_t *cr, double x, double y, double width, double height)
{
  cairo_set_source_rgb(cr, 0.9, 0.9, 0.9);
  cairo_rectangle(cr, x, y, width, height);
  cairo_fill_preserve(cr);
  cairo_set_source_rgb(cr, 0, 0, 0);
  cairo_set_line_width(cr, 1.5);
  cairo_stroke(cr);
  cairo_move_to(cr, x, y + height / 2 - MARK_SIZE);
  cairo_rel_line_to(cr, MARK_SIZE, MARK_SIZE);
  cairo_rel_line_to(cr, -MARK_SIZE, MARK_SIZE);
  cairo_fill(cr);
}

static double
put_table_row(MyakuFlow *flow, const MyakuGradeTable *table, guint row, double x, double y,
              double width)
{
  g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_object_unref);
  gboolean marked = row > 0 && row == table->marked_row;
  double pitch = width / table->n_columns, height = 0;

  for (guint column = 0; column < table->n_columns; column++) {
    MyakuTextStyle style = marked && (column == 0 || column == table->marked_column)
                               ? MYAKU_TEXT_STRONG
                               : MYAKU_TEXT_BODY;
    PangoLayout *cell = myaku_flow_lay_out(flow, row == 0 ? MYAKU_TEXT_SMALL : style,
                                           table->cells[row][column], pitch - 2 * CELL_PADDING,
                                           column ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);

    g_ptr_array_add(cells, cell);
    height = MAX(height, myaku_layout_get_height(cell) + 2 * CELL_PADDING);
  }
  cairo_set_source_rgb(flow->cr, 0.7, 0.7, 0.7);
  cairo_rectangle(flow->cr, x, y + height, width, 0.4);
  cairo_fill(flow->cr);
  if (marked)
    mark_cell(flow->cr, x + table->marked_column * pitch, y, pitch, height);
  for (guint column = 0; column < cells->len; column++)
    myaku_layout_draw(g_ptr_array_index(cells, column), flow->cr,
                      x + column * pitch + (column ? CELL_PADDING : 0), y + CELL_PADDING);
  return height;
}

/* Returns where it ends on the page. */
static double
put_table(MyakuFlow *flow, const MyakuReportData *data, MyakuMeasureId id, double x, double width)
{
  g_autoptr(MyakuGradeTable) table =
      myaku_grade_table_new(id, data->measures, &data->review->person);
  double y = flow->y;

  y += myaku_flow_put(flow, MYAKU_TEXT_STRONG, table->title, x, y, width);
  for (guint row = 0; row < MYAKU_GRADE_TABLE_ROWS; row++)
    y += put_table_row(flow, table, row, x, y, width);
  /* Why there is no CVR-R stands just above. */
  if (table->marked_row == 0 && data->measures->of[MYAKU_MEASURE_CVRR].has_value)
    y += 4 + myaku_flow_put(flow, MYAKU_TEXT_STRONG, table->verdict, x, y + 4, width);
  return y;
}

static void
add_cvrr(MyakuFlow *flow, const MyakuReportData *data)
{
  const MyakuPerson *person = &data->review->person;
  const char *standing =
      myaku_screening_compare_with_norm(&data->measures->of[MYAKU_MEASURE_CVRR], person);
  g_autofree char *norm = myaku_screening_describe_norm(person);
  g_autofree char *text = standing ? g_strconcat(standing, " · ", norm, NULL) : g_strdup(norm);

  myaku_report_add_measure_rows(flow, data->measures, MYAKU_MEASURE_CVRR, MYAKU_MEASURE_CVRR_PACED);
  flow->y += 3;
  myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, text);
  flow->y += 4;
}

void
myaku_report_add_screening(MyakuFlow *flow, const MyakuReportData *data)
{
  double split = flow->width * RISK_SHARE;

  if (!myaku_measure_applies(&data->measures->of[MYAKU_MEASURE_CVRR]))
    return;
  myaku_flow_heading(flow, _("Screening"), TABLES_HEIGHT);
  add_cvrr(flow, data);

  double risk_end = put_table(flow, data, MYAKU_MEASURE_DIABETES_RISK, 0, split - TABLE_GAP);
  double stress_end = put_table(flow, data, MYAKU_MEASURE_STRESS, split, flow->width - split);

  flow->y = MAX(risk_end, stress_end) + 6;
  myaku_flow_paragraph(flow, MYAKU_TEXT_SMALL, myaku_screening_get_caution());
}

void
myaku_report_add_variability(MyakuFlow *flow, const MyakuReportData *data)
{
  const MyakuHrvDetail *hrv = myaku_results_get_detail(data->review->results, &myaku_hrv_stage);
  const MyakuScreeningDetail *screening =
      myaku_results_get_detail(data->review->results, &myaku_screening_stage);

  if (!hrv || hrv->n_points == 0)
    return;
  myaku_flow_heading(flow, _("Heart-Rate Variability"), INTERVALS_HEIGHT + 8);
  myaku_flow_charts(flow, (MyakuChart *[]){myaku_interval_chart_new(hrv, screening)},
                    (const char *[]){_("Intervals")}, 1, INTERVALS_HEIGHT);
  myaku_flow_charts(flow,
                    (MyakuChart *[]){myaku_spectrum_chart_new(hrv), myaku_poincare_chart_new(hrv)},
                    (const char *[]){_("Spectrum"), _("Poincaré Plot")}, 2, CHART_HEIGHT);
  if (hrv->n_points == MYAKU_HRV_MAX_POINTS)
    myaku_flow_paragraph(
        flow, MYAKU_TEXT_SMALL,
        _("The plots of intervals show the end of the recording. The figures cover all of it."));
  myaku_report_add_measure_pairs(flow, data->measures, MYAKU_MEASURE_SDNN,
                                 MYAKU_MEASURE_CORRECTED_SHARE);
}
