#include "analysis/pressure/learning/population.h"

#include <glib/gi18n-lib.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>

#include "analysis/pressure/learning/training.h"
#include "core/error.h"

static const guint split_ages[] = {20, 40, 60};
/* A split must lower the error to this share, as the best of several tries wins a little by luck.
 */
#define SPLIT_GAIN 0.95

#define FORMAT_VERSION 1
#define LINE_TYPE "(dddddd)"
#define GROUP_TYPE "(udddd" LINE_TYPE LINE_TYPE ")"
#define ERRORS_TYPE "(udddd)"
#define POPULATION_TYPE "(uua" GROUP_TYPE "a" ERRORS_TYPE ")"

static MyakuGroup
group_of(guint split_years, const MyakuPerson *person)
{
  if (split_years == 0 || !person->has_age)
    return MYAKU_GROUP_ALL;
  return person->age_years <= split_years ? MYAKU_GROUP_YOUNGER : MYAKU_GROUP_OLDER;
}

static GPtrArray *
select_group(const GPtrArray *selection, guint split_years, MyakuGroup group)
{
  GPtrArray *members = g_ptr_array_new();

  for (guint i = 0; i < selection->len; i++) {
    MyakuExample *example = selection->pdata[i];

    if (group == MYAKU_GROUP_ALL || group_of(split_years, &example->person) == group)
      g_ptr_array_add(members, example);
  }
  return members;
}

/* They add up to 1 for each person. */
static double *
weigh_people(const GPtrArray *members)
{
  g_autoptr(GHashTable) counts = g_hash_table_new(g_int64_hash, g_int64_equal);
  double *weights = g_new(double, members->len);

  for (guint i = 0; i < members->len; i++) {
    gint64 *subject = &((MyakuExample *)members->pdata[i])->subject;

    g_hash_table_insert(
        counts, subject,
        GUINT_TO_POINTER(GPOINTER_TO_UINT(g_hash_table_lookup(counts, subject)) + 1));
  }
  for (guint i = 0; i < members->len; i++)
    weights[i] = 1.0 / GPOINTER_TO_UINT(g_hash_table_lookup(
                           counts, &((MyakuExample *)members->pdata[i])->subject));
  return weights;
}

static MyakuPopulationLine
fit_line(const MyakuPopulationGroup *group, const GPtrArray *members, const double *weights,
         MyakuPressureKind kind)
{
  MyakuPopulationLine line = {0};
  double covariance = 0;

  for (guint i = 0; i < members->len; i++)
    line.mean_mmhg +=
        weights[i] * ((MyakuExample *)members->pdata[i])->truth[kind] / group->n_people;
  for (guint i = 0; i < members->len; i++) {
    const MyakuExample *example = members->pdata[i];
    double dy = example->truth[kind] - line.mean_mmhg;

    line.variance_mmhg2 += weights[i] * dy * dy / group->n_people;
    covariance += weights[i] * dy * (1 / example->arrival_s - group->mean_x) / group->n_people;
  }
  if (group->variance_x > 0 && line.variance_mmhg2 > 0) {
    line.correlation = covariance / sqrt(group->variance_x * line.variance_mmhg2);
    line.alpha_mmhg_s = fmax(0, covariance / group->variance_x);
  }
  line.beta_mmhg = line.mean_mmhg - line.alpha_mmhg_s * group->mean_x;
  line.scatter_mmhg = sqrt(fmax(0, line.variance_mmhg2 - line.alpha_mmhg_s * covariance) *
                           group->n_people / fmax(1, group->n_people - 2.0));
  return line;
}

static MyakuPopulationGroup
fit_group(const GPtrArray *members)
{
  MyakuPopulationGroup group = {.n_people = myaku_selection_count_people(members)};

  if (members->len == 0)
    return group;

  g_autofree double *weights = weigh_people(members);
  g_autofree double *x = g_new(double, members->len);

  for (guint i = 0; i < members->len; i++)
    x[i] = 1 / ((MyakuExample *)members->pdata[i])->arrival_s;
  group.mean_x = gsl_stats_wmean(weights, 1, x, 1, members->len);
  group.variance_x =
      gsl_stats_wvariance_with_fixed_mean(weights, 1, x, 1, members->len, group.mean_x);
  group.shortest_s = 1 / gsl_stats_max(x, 1, members->len);
  group.longest_s = 1 / gsl_stats_min(x, 1, members->len);
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++)
    group.lines[kind] = fit_line(&group, members, weights, kind);
  return group;
}

static MyakuPopulation
fit_groups(const GPtrArray *selection, guint split_years)
{
  MyakuPopulation population = {.split_years = split_years};

  for (MyakuGroup group = 0; group < MYAKU_N_GROUPS; group++) {
    g_autoptr(GPtrArray) members = select_group(selection, split_years, group);

    population.groups[group] = fit_group(members);
  }
  return population;
}

static void
validate(MyakuPopulation *self, const GPtrArray *selection)
{
  for (guint fold = 0; fold < MYAKU_N_FOLDS; fold++) {
    g_autoptr(GPtrArray) training = NULL;
    g_autoptr(GPtrArray) testing = NULL;

    myaku_selection_split(selection, fold, &training, &testing);

    MyakuPopulation others = fit_groups(training, self->split_years);

    for (guint i = 0; i < testing->len; i++) {
      const MyakuExample *example = testing->pdata[i];
      MyakuArrivalFit fit = myaku_population_get_fit(&others, &example->person);
      MyakuPressureEstimate estimate = myaku_arrival_fit_estimate(&fit, example->arrival_s, 0);

      for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++)
        myaku_errors_add(&self->errors[kind], estimate.mmhg[kind], example->truth[kind]);
    }
  }
}

static double
total_error(const MyakuPopulation *self)
{
  return self->errors[MYAKU_SYSTOLIC].mae + self->errors[MYAKU_DIASTOLIC].mae;
}

static void
try_splits(MyakuPopulation *self, const GPtrArray *selection)
{
  double to_beat = SPLIT_GAIN * total_error(self);

  for (gsize i = 0; i < G_N_ELEMENTS(split_ages); i++) {
    MyakuPopulation split = fit_groups(selection, split_ages[i]);

    if (split.groups[MYAKU_GROUP_YOUNGER].n_people < MYAKU_MIN_PEOPLE ||
        split.groups[MYAKU_GROUP_OLDER].n_people < MYAKU_MIN_PEOPLE)
      continue;
    validate(&split, selection);
    if (total_error(&split) < to_beat) {
      *self = split;
      to_beat = total_error(&split);
    }
  }
}

gboolean
myaku_population_fit(MyakuPopulation *self, const GArray *examples, GError **error)
{
  g_autoptr(GPtrArray) selection = g_ptr_array_new();

  for (guint i = 0; i < examples->len; i++)
    g_ptr_array_add(selection, &g_array_index(examples, MyakuExample, i));
  *self = fit_groups(selection, 0);
  if (self->groups[MYAKU_GROUP_ALL].n_people < MYAKU_MIN_PEOPLE) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("A population fit needs paired resting readings from at least %u patients on "
                  "this sensor, and has them from %u"),
                MYAKU_MIN_PEOPLE, self->groups[MYAKU_GROUP_ALL].n_people);
    return FALSE;
  }
  validate(self, selection);
  try_splits(self, selection);
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++)
    self->baselines[kind] = myaku_validate_baselines(selection, (MyakuTarget)kind);
  return TRUE;
}

gboolean
myaku_population_check(const MyakuPopulation *self, GError **error)
{
  gboolean rises = FALSE;

  for (MyakuGroup group = 0; group < MYAKU_N_GROUPS; group++)
    rises |= self->groups[group].lines[MYAKU_SYSTOLIC].alpha_mmhg_s > 0;
  if (rises && self->errors[MYAKU_SYSTOLIC].mae < self->baselines[MYAKU_SYSTOLIC].mean.mae)
    return TRUE;
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("In these readings, arrival time tells no more of the pressure than the "
                "population mean does, so the fit is not used"));
  return FALSE;
}

MyakuArrivalFit
myaku_population_get_fit(const MyakuPopulation *self, const MyakuPerson *person)
{
  const MyakuPopulationGroup *group = &self->groups[group_of(self->split_years, person)];

  if (group->n_people == 0)
    group = &self->groups[MYAKU_GROUP_ALL];

  MyakuArrivalFit fit = {
      .centre_s = 1 / group->mean_x,
      .shortest_s = group->shortest_s,
      .longest_s = group->longest_s,
  };
  double spread = sqrt(group->n_people * group->variance_x);

  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    const MyakuPopulationLine *line = &group->lines[kind];

    fit.lines[kind] = (MyakuArrivalLine){
        .alpha_mmhg_s = line->alpha_mmhg_s,
        .beta_mmhg = line->beta_mmhg,
        .alpha_sd_mmhg_s = spread > 0 ? line->scatter_mmhg / spread : 0,
        .scatter_mmhg = fmax(line->scatter_mmhg, self->errors[kind].sd),
    };
  }
  return fit;
}

static void
describe_group(GString *text, const MyakuPopulation *self, MyakuGroup group)
{
  const MyakuPopulationLine *lines = self->groups[group].lines;
  guint n_people = self->groups[group].n_people;

  if (group == MYAKU_GROUP_ALL)
    g_string_append_printf(text, _("All %u patients:"), n_people);
  else if (group == MYAKU_GROUP_YOUNGER)
    g_string_append_printf(text, _("%u patients aged %u and under:"), n_people, self->split_years);
  else
    g_string_append_printf(text, _("%u patients over %u:"), n_people, self->split_years);
  g_string_append_c(text, ' ');
  g_string_append_printf(text, _("systolic %.1f / T %+.0f (r = %.2f), diastolic %.1f / T %+.0f"),
                         lines[MYAKU_SYSTOLIC].alpha_mmhg_s, lines[MYAKU_SYSTOLIC].beta_mmhg,
                         lines[MYAKU_SYSTOLIC].correlation, lines[MYAKU_DIASTOLIC].alpha_mmhg_s,
                         lines[MYAKU_DIASTOLIC].beta_mmhg);
}

char *
myaku_population_describe(const MyakuPopulation *self)
{
  GString *text = g_string_new(NULL);

  describe_group(text, self, MYAKU_GROUP_ALL);
  for (MyakuGroup group = MYAKU_GROUP_YOUNGER; self->split_years > 0 && group < MYAKU_N_GROUPS;
       group++) {
    g_string_append_c(text, '\n');
    describe_group(text, self, group);
  }
  return g_string_free(text, FALSE);
}

/* The members in their stored order: values with no prefix, addresses with "&". */
#define LINE_MEMBERS(of, line)                                                                     \
  of(line).alpha_mmhg_s, of(line).beta_mmhg, of(line).mean_mmhg, of(line).variance_mmhg2,          \
      of(line).correlation, of(line).scatter_mmhg
#define GROUP_MEMBERS(of, group)                                                                   \
  of(group).n_people, of(group).mean_x, of(group).variance_x, of(group).shortest_s,                \
      of(group).longest_s, LINE_MEMBERS(of, (group).lines[MYAKU_SYSTOLIC]),                        \
      LINE_MEMBERS(of, (group).lines[MYAKU_DIASTOLIC])
#define ERRORS_MEMBERS(of, errors)                                                                 \
  of(errors).count, of(errors).bias, of(errors).mae, of(errors).sd, of(errors).mape
#define N_STORED_ERRORS (3 * MYAKU_N_PRESSURES)

static MyakuErrors *
get_stored_errors(MyakuPopulation *self, guint at)
{
  MyakuPressureKind kind = at % MYAKU_N_PRESSURES;
  MyakuErrors *all[] = {&self->errors[kind], &self->baselines[kind].mean,
                        &self->baselines[kind].age_and_sex};

  return all[at / MYAKU_N_PRESSURES];
}

GVariant *
myaku_population_to_variant(const MyakuPopulation *self)
{
  MyakuPopulation copy = *self;
  GVariantBuilder groups = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_ARRAY);
  GVariantBuilder errors = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_ARRAY);

  for (MyakuGroup group = 0; group < MYAKU_N_GROUPS; group++)
    g_variant_builder_add(&groups, GROUP_TYPE, GROUP_MEMBERS(, self->groups[group]));
  for (guint i = 0; i < N_STORED_ERRORS; i++)
    g_variant_builder_add(&errors, ERRORS_TYPE, ERRORS_MEMBERS(, *get_stored_errors(&copy, i)));
  return g_variant_new(POPULATION_TYPE, FORMAT_VERSION, self->split_years, &groups, &errors);
}

gboolean
myaku_population_from_variant(MyakuPopulation *self, GVariant *variant)
{
  g_autoptr(GVariant) groups = NULL;
  g_autoptr(GVariant) errors = NULL;
  guint version;

  if (!variant || !g_variant_is_of_type(variant, G_VARIANT_TYPE(POPULATION_TYPE)))
    return FALSE;
  g_variant_get(variant, "(uu@*@*)", &version, &self->split_years, &groups, &errors);
  if (version != FORMAT_VERSION || g_variant_n_children(groups) != MYAKU_N_GROUPS ||
      g_variant_n_children(errors) != N_STORED_ERRORS)
    return FALSE;
  for (MyakuGroup group = 0; group < MYAKU_N_GROUPS; group++)
    g_variant_get_child(groups, group, GROUP_TYPE, GROUP_MEMBERS(&, self->groups[group]));
  for (guint i = 0; i < N_STORED_ERRORS; i++)
    g_variant_get_child(errors, i, ERRORS_TYPE, ERRORS_MEMBERS(&, *get_stored_errors(self, i)));
  return TRUE;
}
