#include "report/figure.h"

#include <glib/gi18n-lib.h>

/* The soundest first. */
static const struct {
  MyakuMeasureId systolic;
  MyakuMeasureId diastolic;
  const char *label;
} pressures[] = {
    {MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC, MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC,
     N_("Oscillometric pressure")},
    {MYAKU_MEASURE_ESTIMATED_SYSTOLIC, MYAKU_MEASURE_ESTIMATED_DIASTOLIC, N_("Estimated pressure")},
    {MYAKU_MEASURE_SHAPE_SYSTOLIC, MYAKU_MEASURE_SHAPE_DIASTOLIC, N_("Estimated pressure")},
};

static char *
remark_on(MyakuMeasureId id, const MyakuMeasure *measure)
{
  g_autofree char *note =
      myaku_phrase_translate(measure->has_value ? &measure->note : &measure->reason);

  if (!measure->has_value || measure->uncertainty <= 0)
    return g_steal_pointer(&note);
  return g_strdup_printf("±%.*f%s%s", (int)myaku_measure_id_get_decimals(id), measure->uncertainty,
                         *note ? " · " : "", note);
}

MyakuFigure
myaku_figure_of(const MyakuMeasures *measures, MyakuMeasureId id)
{
  const MyakuMeasure *measure = &measures->of[id];

  return (MyakuFigure){
      .applies = myaku_measure_applies(measure),
      .has_value = measure->has_value,
      .label = myaku_measure_id_get_label(id),
      .value = myaku_measure_format(id, measure),
      .unit = myaku_measure_id_get_unit_label(id),
      .remark = remark_on(id, measure),
  };
}

static int
rank(const MyakuMeasure *measure)
{
  return measure->has_value + myaku_measure_applies(measure);
}

static gsize
choose_pressure(const MyakuMeasures *measures)
{
  gsize best = 0;

  for (gsize i = 1; i < G_N_ELEMENTS(pressures); i++)
    if (rank(&measures->of[pressures[i].systolic]) > rank(&measures->of[pressures[best].systolic]))
      best = i;
  return best;
}

void
myaku_figure_get_pressures(const MyakuMeasures *measures, MyakuMeasure *systolic,
                           MyakuMeasure *diastolic)
{
  gsize best = choose_pressure(measures);

  *systolic = measures->of[pressures[best].systolic];
  *diastolic = measures->of[pressures[best].diastolic];
}

MyakuFigure
myaku_figure_of_pressure(const MyakuMeasures *measures)
{
  gsize best = choose_pressure(measures);
  MyakuFigure figure = myaku_figure_of(measures, pressures[best].systolic);
  MyakuMeasureId lower = pressures[best].diastolic;

  figure.label = _(pressures[best].label);
  if (figure.has_value) {
    g_autofree char *systolic = figure.value;
    g_autofree char *diastolic = myaku_measure_format(lower, &measures->of[lower]);

    figure.value = g_strconcat(systolic, "/", diastolic, NULL);
  }
  return figure;
}

void
myaku_figure_clear(MyakuFigure *self)
{
  g_clear_pointer(&self->value, g_free);
  g_clear_pointer(&self->remark, g_free);
}
