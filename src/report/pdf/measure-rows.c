/* Measures as the rows of a table. */
#include "report/figure.h"
#include "report/pdf/sections.h"

#define ROW_HEIGHT 20.0

void
myaku_report_add_figure_row(MyakuFlow *flow, const char *label, const char *value,
                            const char *remark)
{
  static const MyakuColumn columns[] = {
      {0.32, MYAKU_TEXT_BODY}, {0.2, MYAKU_TEXT_STRONG}, {0.48, MYAKU_TEXT_SMALL}, {0}};

  myaku_flow_row(flow, columns, (const char *[]){label, value, remark});
}

static char *
join_unit(const MyakuFigure *figure)
{
  return g_strconcat(figure->value, " ", figure->has_value ? figure->unit : "", NULL);
}

void
myaku_report_add_measure_pairs(MyakuFlow *flow, const MyakuMeasures *measures, MyakuMeasureId first,
                               MyakuMeasureId last)
{
  static const MyakuColumn columns[] = {{0.19, MYAKU_TEXT_BODY},
                                        {0.13, MYAKU_TEXT_STRONG},
                                        {0.18, MYAKU_TEXT_SMALL},
                                        {0.19, MYAKU_TEXT_BODY},
                                        {0.13, MYAKU_TEXT_STRONG},
                                        {0.18, MYAKU_TEXT_SMALL},
                                        {0}};
  guint n_rows = (last - first) / 2 + 1;

  myaku_flow_need(flow, n_rows * ROW_HEIGHT);
  for (MyakuMeasureId id = first; id < first + n_rows; id++) {
    g_auto(MyakuFigure) left = myaku_figure_of(measures, id);
    g_auto(MyakuFigure) right =
        id + n_rows <= last ? myaku_figure_of(measures, id + n_rows) : (MyakuFigure){0};
    g_autofree char *left_value = join_unit(&left);
    g_autofree char *right_value = right.value ? join_unit(&right) : NULL;

    myaku_flow_row(flow, columns,
                   (const char *[]){left.label, left_value, left.remark, right.label, right_value,
                                    right.remark});
  }
}

void
myaku_report_add_measure_rows(MyakuFlow *flow, const MyakuMeasures *measures, MyakuMeasureId first,
                              MyakuMeasureId last)
{
  for (MyakuMeasureId id = first; id <= last; id++) {
    g_auto(MyakuFigure) figure = myaku_figure_of(measures, id);
    g_autofree char *value = join_unit(&figure);

    if (figure.applies)
      myaku_report_add_figure_row(flow, figure.label, value, figure.remark);
  }
}
