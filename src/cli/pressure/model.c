#include <glib/gi18n-lib.h>
#include <stdio.h>

#include "analysis/pressure/learning/model-file.h"
#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/pressure/validation.h"
#include "monitor/pressure/models.h"

/* NULL is the shipped model. Its JSON is the model file itself. */
static void
print_model(const MyakuCli *cli, const MyakuShapeModel *own)
{
  const MyakuShapeModel *model = own ? own : myaku_shape_model_get_shipped();
  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autofree char *text =
      cli->json ? myaku_shape_model_to_json(model) : myaku_shape_model_describe(model);

  if (cli->json) {
    (void)fputs(text, stdout);
    return;
  }
  g_print("%s\n%s\n", model->name, text);
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    gboolean headed = FALSE;

    for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++) {
      const MyakuValidated *fit = model->fits[target][given];

      if (!fit)
        continue;
      if (!headed) {
        myaku_table_add_row(table, "", NULL);
        myaku_table_add_baselines(table, target, &fit->baselines);
      }
      headed = TRUE;
      myaku_table_add_method(table, fit->estimator.method, given, &fit->errors, NULL);
    }
  }
  myaku_table_print(table);
}

static MyakuStore *
parse_and_open(MyakuCli *cli, char **sensor, GError **error)
{
  const GOptionEntry entries[] = {
      {"arrival", 0, 0, G_OPTION_ARG_STRING, sensor,
       N_("This sensor’s arrival time line, not the pulse shape model"), N_("SENSOR")},
      {NULL},
  };

  return myaku_cli_parse(cli, entries, NULL, 0, 0, error) ? myaku_cli_open_store(cli, error) : NULL;
}

static gboolean
show_population(const MyakuCli *cli, MyakuStore *store, const char *sensor, GError **error)
{
  MyakuPopulation population;

  if (!myaku_clinic_get_population(store, sensor, &population)) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                _("There is no population fit for the sensor “%s”"), sensor);
    return FALSE;
  }
  myaku_cli_print_population(cli, sensor, &population);
  return TRUE;
}

static gboolean
show(MyakuCli *cli, GError **error)
{
  g_autofree char *sensor = NULL;
  g_autoptr(MyakuStore) store = parse_and_open(cli, &sensor, error);
  g_autoptr(MyakuShapeModel) model = NULL;

  if (!store)
    return FALSE;
  if (sensor)
    return show_population(cli, store, sensor, error);
  if (!myaku_clinic_get_shape_model(store, &model, error))
    return FALSE;
  print_model(cli, model);
  return TRUE;
}

static gboolean
use(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("FILE"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuShapeModel) model = myaku_shape_model_load(cli->words[0], error);
  g_autoptr(MyakuStore) store = model ? myaku_cli_open_store(cli, error) : NULL;

  if (!store || !myaku_clinic_set_shape_model(store, model, error))
    return FALSE;
  print_model(cli, model);
  return TRUE;
}

static gboolean
reset(MyakuCli *cli, GError **error)
{
  g_autofree char *sensor = NULL;
  g_autoptr(MyakuStore) store = parse_and_open(cli, &sensor, error);

  if (!store || !(sensor ? myaku_clinic_set_population(store, sensor, NULL, error)
                         : myaku_clinic_set_shape_model(store, NULL, error)))
    return FALSE;
  if (cli->json)
    g_print("{\"reset\":true}\n");
  else
    g_print("%s\n", sensor ? _("The sensor has no population fit now.")
                           : _("The shipped model is in use."));
  return TRUE;
}

gboolean
myaku_cli_model(MyakuCli *cli, GError **error)
{
  static const MyakuCommand commands[] = {
      {"show", show, N_("Show the model in use, with its errors")},
      {"use", use, N_("Use the pulse shape model in a file")},
      {"reset", reset, N_("Go back to the shipped model")},
      {NULL},
  };

  return myaku_cli_dispatch(cli, commands, error);
}
