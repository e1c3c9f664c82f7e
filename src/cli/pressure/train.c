#include <glib/gi18n-lib.h>

#include "analysis/pressure/learning/training.h"
#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/pressure/validation.h"
#include "formats/open.h"
#include "monitor/pressure/clips.h"
#include "monitor/pressure/models.h"

typedef struct {
  gboolean clinic;
  char *sensor;
  char *table;
  char *rate;
  GStrv targets;
  GStrv methods;
  char *name;
  char *credit;
  char *output;
  gboolean force;
  gboolean use;
} Options;

static void
options_clear(Options *self)
{
  g_free(self->sensor);
  g_free(self->table);
  g_free(self->rate);
  g_strfreev(self->targets);
  g_strfreev(self->methods);
  g_free(self->name);
  g_free(self->credit);
  g_free(self->output);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static gboolean
parse_options(MyakuCli *cli, Options *options, GError **error)
{
  const GOptionEntry entries[] = {
      {"clinic", 0, 0, G_OPTION_ARG_NONE, &options->clinic,
       N_("Learn from the clinic’s paired readings, not from a folder"), NULL},
      {"arrival", 0, 0, G_OPTION_ARG_STRING, &options->sensor,
       N_("Fit the clinic’s arrival time line for this sensor"), N_("SENSOR")},
      {"table", 0, 0, G_OPTION_ARG_FILENAME, &options->table, N_("The table of people"),
       N_("FILE")},
      {"rate", 0, 0, G_OPTION_ARG_STRING, &options->rate,
       N_("The sampling rate of clips that state none"), "HZ"},
      {"target", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->targets,
       N_("What to estimate; all by default"), "systolic|diastolic|age"},
      {"method", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->methods,
       N_("What to try; all by default"), "t-method|pls|cart|ridge"},
      {"name", 0, 0, G_OPTION_ARG_STRING, &options->name, N_("The model’s name"), N_("TEXT")},
      {"credit", 0, 0, G_OPTION_ARG_STRING, &options->credit, N_("Whose data it learnt from"),
       N_("TEXT")},
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &options->output, N_("Write the model"),
       N_("FILE")},
      {"force", 0, 0, G_OPTION_ARG_NONE, &options->force, N_("Replace an existing file"), NULL},
      {"use", 0, 0, G_OPTION_ARG_NONE, &options->use, N_("Set the clinic to use it"), NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, _("[FOLDER]"), 0, 1, error))
    return FALSE;
  if ((cli->words[0] != NULL) == (options->clinic || options->sensor))
    return myaku_cli_usage_error(error, _("Give a FOLDER of clips, --clinic or --arrival"));
  if (options->sensor && (options->targets || options->methods || options->output))
    return myaku_cli_usage_error(error, _("--arrival takes no --target, --method or --output"));
  return TRUE;
}

static gboolean
make_plan(const Options *options, MyakuTrainingPlan *plan, GError **error)
{
  MyakuTarget target;
  MyakuMethod method;

  for (char **name = options->targets; name && *name; name++) {
    if (!myaku_target_from_name(*name, &target))
      return myaku_cli_usage_error(error, _("--target takes systolic, diastolic or age, not “%s”"),
                                   *name);
    plan->targets |= 1U << target;
  }
  for (char **name = options->methods; name && *name; name++) {
    if (!myaku_method_from_name(*name, &method))
      return myaku_cli_usage_error(
          error, _("--method takes t-method, pls, cart or ridge, not “%s”"), *name);
    plan->methods |= 1U << method;
  }
  return TRUE;
}

static GArray *
read_folder(const char *folder, const Options *options, MyakuClipLosses *losses, GError **error)
{
  MyakuClipOptions clips = {.table_path = options->table};
  char *end;

  if (options->rate) {
    clips.rate_hz = g_ascii_strtod(options->rate, &end);
    if (*end || !(clips.rate_hz > 0 && clips.rate_hz <= MYAKU_FILE_MAX_RATE_HZ)) {
      myaku_cli_usage_error(error, _("--rate takes samples a second, not “%s”"), options->rate);
      return NULL;
    }
  }
  return myaku_clips_read(folder, &clips, losses, NULL, error);
}

static gboolean
is_chosen(const MyakuShapeModel *model, MyakuTarget target, MyakuGiven given, MyakuMethod method)
{
  return model->fits[target][given] && model->fits[target][given]->estimator.method == method;
}

static void
add_trial(JsonBuilder *builder, const MyakuShapeModel *model, MyakuTarget target,
          const MyakuTrial *trial)
{
  json_builder_set_member_name(builder, myaku_target_to_name(target));
  json_builder_begin_object(builder);
  myaku_cli_add_integer(builder, "people", trial->n_people);
  myaku_cli_add_baselines(builder, &trial->baselines);
  json_builder_set_member_name(builder, "methods");
  json_builder_begin_array(builder);
  for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++) {
    for (MyakuMethod method = 0; method < MYAKU_N_METHODS; method++) {
      if (trial->errors[given][method].count == 0)
        continue;
      json_builder_begin_object(builder);
      myaku_cli_add_string(builder, "method", myaku_method_to_name(method));
      myaku_cli_add_boolean(builder, "uses_age_and_sex", given == MYAKU_GIVEN_SHAPE_AND_PERSON);
      myaku_cli_add_boolean(builder, "chosen", is_chosen(model, target, given, method));
      myaku_cli_add_errors(builder, "errors", &trial->errors[given][method]);
      json_builder_end_object(builder);
    }
  }
  json_builder_end_array(builder);
  json_builder_end_object(builder);
}

static void
print_json(const MyakuShapeModel *model, const MyakuTrial *trials, guint n_examples,
           const MyakuClipLosses *losses)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_integer(builder, "examples", n_examples);
  myaku_cli_add_integer(builder, "unclean", losses->n_unclean);
  myaku_cli_add_integer(builder, "duplicates", losses->n_duplicates);
  myaku_cli_add_integer(builder, "simulated", losses->n_simulated);
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++)
    if (trials[target].n_people > 0)
      add_trial(builder, model, target, &trials[target]);
  myaku_cli_print_json(json_builder_end_object(builder));
}

static const char *
remark_on(const MyakuShapeModel *model, MyakuTarget target, MyakuGiven given, MyakuMethod method)
{
  if (!is_chosen(model, target, given, method))
    return NULL;
  return myaku_validated_beats_baselines(model->fits[target][given])
             ? _("chosen")
             : _("chosen, but no better than a baseline");
}

static void
print_table(const MyakuShapeModel *model, const MyakuTrial *trials, guint n_examples,
            const MyakuClipLosses *losses)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  g_print(_("%u examples from %u people, cross-validated by person in %d folds.\n"), n_examples,
          model->n_people, MYAKU_N_FOLDS);
  if (losses->n_unclean + losses->n_duplicates + losses->n_simulated > 0)
    g_print(_("Left out: %u without a clean beat, %u duplicate, %u simulated.\n"),
            losses->n_unclean, losses->n_duplicates, losses->n_simulated);
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    if (trials[target].n_people == 0)
      continue;
    myaku_table_add_row(table, "", NULL);
    myaku_table_add_baselines(table, target, &trials[target].baselines);
    for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++)
      for (MyakuMethod method = 0; method < MYAKU_N_METHODS; method++)
        myaku_table_add_method(table, method, given, &trials[target].errors[given][method],
                               remark_on(model, target, given, method));
  }
  myaku_table_print(table);
}

static gboolean
train_shape(const MyakuCli *cli, const Options *options, MyakuStore *store, GError **error)
{
  const char *folder = cli->words[0];
  MyakuTrainingPlan plan = {0};
  MyakuClipLosses losses = {0};
  MyakuTrial trials[MYAKU_N_TARGETS];

  if (!make_plan(options, &plan, error))
    return FALSE;

  g_autoptr(GArray) examples = folder ? read_folder(folder, options, &losses, error)
                                      : myaku_clinic_list_shape_examples(store, error);
  g_autofree char *source =
      folder ? g_filename_display_basename(folder) : g_strdup(_("This clinic"));
  g_autoptr(MyakuShapeModel) model =
      myaku_shape_model_new(options->name ? options->name : source, options->credit);

  if (!examples || !myaku_train(model, examples, &plan, trials, NULL, error))
    return FALSE;
  if (options->output && !myaku_shape_model_save(model, options->output, options->force, error))
    return FALSE;
  if (options->use && !myaku_clinic_set_shape_model(store, model, error))
    return FALSE;
  (cli->json ? print_json : print_table)(model, trials, examples->len, &losses);
  return TRUE;
}

static gboolean
train_arrival(const MyakuCli *cli, const Options *options, MyakuStore *store, GError **error)
{
  g_autoptr(GArray) examples = myaku_clinic_list_arrival_examples(store, options->sensor, error);
  MyakuPopulation population;

  if (!examples || !myaku_population_fit(&population, examples, error))
    return FALSE;
  myaku_cli_print_population(cli, options->sensor, &population);
  return !options->use || myaku_clinic_set_population(store, options->sensor, &population, error);
}

gboolean
myaku_cli_train(MyakuCli *cli, GError **error)
{
  g_auto(Options) options = {0};
  g_autoptr(MyakuStore) store = NULL;

  if (!parse_options(cli, &options, error))
    return FALSE;
  if (!cli->words[0] || options.use) {
    store = myaku_cli_open_store(cli, error);
    if (!store)
      return FALSE;
  }
  return (options.sensor ? train_arrival : train_shape)(cli, &options, store, error);
}
