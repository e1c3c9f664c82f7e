#include "report/screening-tables.h"

#include <glib/gi18n-lib.h>

static void
fill_risk_column(MyakuGradeTable *self, guint index)
{
  const MyakuRiskColumn *column = &myaku_risk_columns[index];
  guint at = 1 + index;

  if (index + 1 < MYAKU_N_RISK_COLUMNS)
    self->cells[0][at] =
        g_strdup_printf(_("Age %u to %u"), column->from_age, column[1].from_age - 1);
  else
    self->cells[0][at] = g_strdup_printf(_("Age %u and over"), column->from_age);
  self->cells[1][at] = g_strdup_printf(_("%.1f%% or more"), column->healthy);
  self->cells[2][at] = g_strdup_printf(_("%.1f to %.1f%%"), column->diabetic, column->healthy);
  self->cells[3][at] = g_strdup_printf(_("%.1f%% or less"), column->diabetic);
}

static void
fill_risk(MyakuGradeTable *self)
{
  self->n_columns = 1 + MYAKU_N_RISK_COLUMNS;
  self->cells[0][0] = g_strdup(_("Risk"));
  self->cells[1][0] = g_strdup(C_("diabetes risk", "Low"));
  self->cells[2][0] = g_strdup(C_("diabetes risk", "Intermediate"));
  self->cells[3][0] = g_strdup(C_("diabetes risk", "High"));
  for (guint i = 0; i < MYAKU_N_RISK_COLUMNS; i++)
    fill_risk_column(self, i);
}

static void
fill_stress(MyakuGradeTable *self)
{
  self->n_columns = 2;
  self->cells[0][0] = g_strdup(_("Grade"));
  self->cells[1][0] = g_strdup(C_("stress", "Good"));
  self->cells[2][0] = g_strdup(C_("stress", "Fair"));
  self->cells[3][0] = g_strdup(C_("stress", "Poor"));
  self->cells[0][1] = g_strdup(_("Any age"));
  self->cells[1][1] = g_strdup_printf(_("%.1f%% or more"), MYAKU_STRESS_GOOD_FROM);
  self->cells[2][1] =
      g_strdup_printf(_("%.1f to %.1f%%"), MYAKU_STRESS_FAIR_FROM, MYAKU_STRESS_GOOD_FROM);
  self->cells[3][1] = g_strdup_printf(_("Under %.1f%%"), MYAKU_STRESS_FAIR_FROM);
}

MyakuGradeTable *
myaku_grade_table_new(MyakuMeasureId id, const MyakuMeasures *measures, const MyakuPerson *person)
{
  MyakuGradeTable *self = g_new0(MyakuGradeTable, 1);
  gboolean is_risk = id == MYAKU_MEASURE_DIABETES_RISK;
  const char *const *grades = is_risk ? myaku_risk_grades : myaku_stress_grades;
  MyakuMeasure measure = measures ? measures->of[id] : (MyakuMeasure){0};
  int column = is_risk ? myaku_risk_find_column(person) : 0;

  self->title = is_risk ? _("Diabetes Risk") : _("Stress");
  if (is_risk)
    fill_risk(self);
  else
    fill_stress(self);
  for (guint i = 0; column >= 0 && i < MYAKU_N_GRADES; i++)
    if (g_strcmp0(measure.grade, grades[i]) == 0) {
      self->marked_row = 1 + i;
      self->marked_column = 1 + column;
    }
  self->verdict = self->marked_row ? g_strdup(self->cells[self->marked_row][0])
                                   : myaku_measure_describe(id, &measure);
  return self;
}

void
myaku_grade_table_free(MyakuGradeTable *self)
{
  for (guint row = 0; row < MYAKU_GRADE_TABLE_ROWS; row++)
    for (guint column = 0; column < self->n_columns; column++)
      g_free(self->cells[row][column]);
  g_free(self->verdict);
  g_free(self);
}

char *
myaku_screening_describe_norm(const MyakuPerson *person)
{
  const MyakuCvrrNorm *norm = myaku_cvrr_find_norm(person);

  if (!person->has_age)
    return g_strdup(_("The norm needs the patient’s age"));
  if (!norm)
    return g_strdup(_("No norm is published for this age"));
  return g_strdup_printf(_("Norm at age %u to %u: mean %.1f%%, lower limit %.1f%%"), norm->from_age,
                         norm->to_age, norm->mean, norm->lower_limit);
}

const char *
myaku_screening_compare_with_norm(const MyakuMeasure *cvrr, const MyakuPerson *person)
{
  const MyakuCvrrNorm *norm = myaku_cvrr_find_norm(person);

  if (!norm || !cvrr->has_value)
    return NULL;
  return myaku_cvrr_is_below_limit(cvrr->value, norm) ? _("Below the lower limit for this age")
                                                      : _("Within the norm for this age");
}

const char *
myaku_screening_get_caution(void)
{
  return _("CVR-R measures autonomic function; it is not a diagnosis. A low value has other "
           "causes, such as age and depression, and a normal one does not rule out diabetes. The "
           "average healthy person over 40 is already “poor” on the stress table, so compare with "
           "the age norm and the patient’s earlier values.");
}
