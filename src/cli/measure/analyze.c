#include <glib/gi18n-lib.h>

#include "cli/commands.h"
#include "cli/measure/file-analysis.h"

static gboolean
parse_person(const char *age, const char *sex, MyakuPerson *person, GError **error)
{
  char *end;

  if (age) {
    double years = g_ascii_strtod(age, &end);

    if (end == age || *end || !(years >= 0 && years <= MYAKU_MAX_AGE_YEARS))
      return myaku_cli_usage_error(error, _("--age takes years from 0 to %d, not “%s”"),
                                   MYAKU_MAX_AGE_YEARS, age);
    person->has_age = TRUE;
    person->age_years = (guint)years;
  }
  if (sex && !myaku_sex_from_name(sex, &person->sex))
    return myaku_cli_usage_error(error, _("--sex takes male, female or other, not “%s”"), sex);
  return TRUE;
}

static void
print_results(const MyakuCli *cli, const MyakuSetup *setup, const MyakuResults *results)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  if (cli->json) {
    myaku_cli_add_string(builder, "origin", myaku_origin_to_name(setup->origin));
    myaku_cli_add_measures(builder, &results->measures);
    myaku_cli_print_json(json_builder_end_object(builder));
    return;
  }
  if (setup->origin == MYAKU_ORIGIN_SIMULATED)
    g_print("%s\n", myaku_origin_get_label(setup->origin));
  myaku_cli_print_measures(&results->measures);
}

gboolean
myaku_cli_analyze(MyakuCli *cli, GError **error)
{
  g_auto(MyakuCliInput) input = {0};
  g_autofree char *age = NULL;
  g_autofree char *sex = NULL;
  MyakuAnalyzerOptions options = {0};
  const GOptionEntry entries[] = {
      {"age", 0, 0, G_OPTION_ARG_STRING, &age, N_("The person’s age in years"), "N"},
      {"sex", 0, 0, G_OPTION_ARG_STRING, &sex, N_("The person’s sex"), "male|female"},
      {"pacemaker", 0, 0, G_OPTION_ARG_NONE, &options.person.has_pacemaker,
       N_("The person has a pacemaker"), NULL},
      {NULL},
  };
  g_autoptr(MyakuAnalyzer) analyzer = NULL;
  MyakuSignal signal;

  if (!myaku_cli_input_parse(&input, cli, entries, error) ||
      !parse_person(age, sex, &options.person, error) ||
      !(analyzer = myaku_cli_analyze_file(&input, cli->words[0], options, &signal, error)))
    return FALSE;

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);

  print_results(cli, myaku_analyzer_get_setup(analyzer), results);
  return TRUE;
}
