#include "cli/pressure/validation.h"

#include <glib/gi18n-lib.h>
#include <math.h>

void
myaku_cli_add_errors(JsonBuilder *builder, const char *name, const MyakuErrors *errors)
{
  json_builder_set_member_name(builder, name);
  if (errors->count == 0) {
    json_builder_add_null_value(builder);
    return;
  }
  json_builder_begin_object(builder);
  myaku_cli_add_integer(builder, "count", errors->count);
  myaku_cli_add_number(builder, "mae", errors->mae);
  myaku_cli_add_number(builder, "sd", errors->sd);
  myaku_cli_add_number(builder, "mape", errors->mape);
  myaku_cli_add_number(builder, "bias", errors->bias);
  json_builder_end_object(builder);
}

void
myaku_cli_add_baselines(JsonBuilder *builder, const MyakuBaselines *baselines)
{
  myaku_cli_add_errors(builder, "errors_of_mean", &baselines->mean);
  myaku_cli_add_errors(builder, "errors_of_age_and_sex", &baselines->age_and_sex);
}

static void
add_errors_row(MyakuTable *table, const char *label, const MyakuErrors *errors, const char *remark)
{
  g_autofree char *indented = g_strconcat("  ", label, NULL);
  g_autofree char *mae = g_strdup_printf("%5.2f", errors->mae);
  g_autofree char *sd = g_strdup_printf("%5.2f", errors->sd);
  g_autofree char *mape = g_strdup_printf("%4.1f%%", errors->mape);

  if (errors->count > 0)
    myaku_table_add_row(table, indented, mae, sd, mape, remark, NULL);
}

void
myaku_table_add_baselines(MyakuTable *table, MyakuTarget target, const MyakuBaselines *baselines)
{
  myaku_table_add_row(table, myaku_target_get_label(target), _("MAE"), _("SD"), _("MAPE"), NULL);
  add_errors_row(table, _("Population mean"), &baselines->mean, NULL);
  add_errors_row(table, _("Age and sex"), &baselines->age_and_sex, NULL);
}

void
myaku_table_add_method(MyakuTable *table, MyakuMethod method, MyakuGiven given,
                       const MyakuErrors *errors, const char *remark)
{
  g_autofree char *label = myaku_method_describe(method, given);

  add_errors_row(table, label, errors, remark);
}

static gboolean
is_in_use(const MyakuPopulation *population, MyakuGroup group)
{
  return group == MYAKU_GROUP_ALL || population->split_years > 0;
}

static void
add_group(JsonBuilder *builder, const char *name, const MyakuPopulationGroup *group)
{
  json_builder_set_member_name(builder, name);
  json_builder_begin_object(builder);
  myaku_cli_add_integer(builder, "people", group->n_people);
  myaku_cli_add_number(builder, "mean_inverse_arrival", group->mean_x);
  myaku_cli_add_number(builder, "variance_inverse_arrival", group->variance_x);
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    const MyakuPopulationLine *line = &group->lines[kind];

    json_builder_set_member_name(builder, myaku_target_to_name((MyakuTarget)kind));
    json_builder_begin_object(builder);
    myaku_cli_add_number(builder, "alpha", line->alpha_mmhg_s);
    myaku_cli_add_number(builder, "beta", line->beta_mmhg);
    myaku_cli_add_number(builder, "mean", line->mean_mmhg);
    myaku_cli_add_number(builder, "variance", line->variance_mmhg2);
    myaku_cli_add_number(builder, "correlation", line->correlation);
    json_builder_end_object(builder);
  }
  json_builder_end_object(builder);
}

static void
print_population_json(const char *sensor, const MyakuPopulation *population)
{
  static const char *const names[MYAKU_N_GROUPS] = {"all", "younger", "older"};
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_string(builder, "sensor", sensor);
  myaku_cli_add_boolean(builder, "usable", myaku_population_check(population, NULL));
  myaku_cli_add_number(builder, "split_years",
                       population->split_years > 0 ? (double)population->split_years : NAN);
  for (MyakuGroup group = 0; group < MYAKU_N_GROUPS; group++)
    if (is_in_use(population, group))
      add_group(builder, names[group], &population->groups[group]);
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    json_builder_set_member_name(builder, myaku_target_to_name((MyakuTarget)kind));
    json_builder_begin_object(builder);
    myaku_cli_add_errors(builder, "errors", &population->errors[kind]);
    myaku_cli_add_baselines(builder, &population->baselines[kind]);
    json_builder_end_object(builder);
  }
  myaku_cli_print_json(json_builder_end_object(builder));
}

void
myaku_cli_print_population(const MyakuCli *cli, const char *sensor,
                           const MyakuPopulation *population)
{
  if (cli->json) {
    print_population_json(sensor, population);
    return;
  }

  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autofree char *lines = myaku_population_describe(population);

  g_print("%s\n%s\n\n", sensor, lines);
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    myaku_table_add_baselines(table, (MyakuTarget)kind, &population->baselines[kind]);
    add_errors_row(table, _("Arrival time"), &population->errors[kind], NULL);
  }
  myaku_table_print(table);
}
