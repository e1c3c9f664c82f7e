#include <json-glib/json-glib.h>

#include "analysis/pressure/learning/model-file.h"

/* Far finer than any fit is known, and the same on every machine. */
#define NUMBER_FORMAT "%.7g"

/* JSON-GLib would give each number a line and 17 digits. This layout keeps an input to a line, so
 * that a model can be read and compared. */

static void
append_string(GString *json, const char *name, const char *value)
{
  g_autoptr(JsonNode) node = json_node_init_string(json_node_alloc(), value);
  g_autofree char *quoted = json_to_string(node, FALSE);

  g_string_append_printf(json, "\"%s\": %s", name, quoted);
}

static void
append_number(GString *json, const char *before, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append(json, before);
  g_string_append(json, g_ascii_formatd(digits, sizeof digits, NUMBER_FORMAT, value));
}

static void
append_input(GString *json, const char *name, guint input)
{
  g_autofree char *value = myaku_input_get_name(input);

  append_string(json, name, value);
}

static void
append_errors(GString *json, const char *name, const MyakuErrors *errors)
{
  if (errors->count == 0)
    return;
  g_string_append_printf(json, ",\n      \"%s\": {\"count\": %u", name, errors->count);
  append_number(json, ", \"bias\": ", errors->bias);
  append_number(json, ", \"mae\": ", errors->mae);
  append_number(json, ", \"sd\": ", errors->sd);
  append_number(json, ", \"mape\": ", errors->mape);
  g_string_append(json, "}");
}

static void
append_sum(GString *json, const char *name, const MyakuLinear *linear, const MyakuRange *ranges)
{
  const char *separator = "";

  g_string_append_printf(json, ",\n      \"%s\": {", name);
  append_number(json, "\"intercept\": ", linear->intercept);
  g_string_append(json, ", \"terms\": [");
  for (guint input = 0; input < MYAKU_N_INPUTS; input++) {
    if (linear->weights[input] == 0)
      continue;
    g_string_append_printf(json, "%s\n        {", separator);
    append_input(json, "input", input);
    append_number(json, ", \"weight\": ", linear->weights[input]);
    append_number(json, ", \"low\": ", ranges[input].low);
    append_number(json, ", \"high\": ", ranges[input].high);
    g_string_append(json, "}");
    separator = ",";
  }
  g_string_append(json, "\n      ]}");
}

static void
append_sums(GString *json, const MyakuEstimator *estimator)
{
  gboolean any_class = FALSE;

  append_sum(json, "sum", &estimator->pooled, estimator->inputs);
  for (guint each = 0; each < MYAKU_N_CLASSES; each++) {
    g_autofree char *name = g_strdup_printf("sum_%c", 'a' + each);

    if (estimator->has_class[each])
      append_sum(json, name, &estimator->classes[each], estimator->inputs);
    any_class |= estimator->has_class[each];
  }
  if (any_class) {
    g_string_append(json, ",\n      ");
    append_input(json, "class_input", estimator->class_feature);
  }
}

static void
append_tree(GString *json, const MyakuEstimator *estimator)
{
  g_string_append(json, ",\n      \"tree\": [");
  for (guint at = 0; at < MYAKU_TREE_SIZE; at++) {
    const MyakuTreeNode *node = &estimator->tree[at];

    g_string_append(json, at > 0 ? ",\n        {" : "\n        {");
    if (node->splits) {
      append_input(json, "input", node->input);
      append_number(json, ", \"low\": ", estimator->inputs[node->input].low);
      append_number(json, ", \"high\": ", estimator->inputs[node->input].high);
    }
    append_number(json, node->splits ? ", \"threshold\": " : "\"value\": ", node->value);
    g_string_append(json, "}");
  }
  g_string_append(json, "\n      ]");
}

static void
append_fit(GString *json, MyakuTarget target, MyakuGiven given, const MyakuValidated *fit)
{
  g_string_append_printf(json, "\n    {\n      \"target\": \"%s\", \"method\": \"%s\", ",
                         myaku_target_to_name(target), myaku_method_to_name(fit->estimator.method));
  g_string_append_printf(json, "\"uses_age_and_sex\": %s",
                         given == MYAKU_GIVEN_SHAPE_AND_PERSON ? "true" : "false");
  append_number(json, ", \"low\": ", fit->estimator.output.low);
  append_number(json, ", \"high\": ", fit->estimator.output.high);
  append_errors(json, "errors", &fit->errors);
  append_errors(json, "errors_of_mean", &fit->baselines.mean);
  append_errors(json, "errors_of_age_and_sex", &fit->baselines.age_and_sex);
  if (fit->estimator.method == MYAKU_METHOD_CART)
    append_tree(json, &fit->estimator);
  else
    append_sums(json, &fit->estimator);
  g_string_append(json, "\n    }");
}

char *
myaku_shape_model_to_json(const MyakuShapeModel *self)
{
  GString *json = g_string_new(NULL);
  const char *separator = "";

  g_string_append_printf(json, "{\n  \"format\": \"%s\",\n  \"version\": %d,\n  ",
                         MYAKU_MODEL_FORMAT, MYAKU_MODEL_VERSION);
  append_string(json, "name", self->name);
  g_string_append(json, ",\n  ");
  append_string(json, "credit", self->credit);
  g_string_append_printf(json, ",\n  \"people\": %u,\n  \"youngest_years\": %u,\n  ",
                         self->n_people, self->youngest_years);
  if (self->class_feature >= 0) {
    append_input(json, "class_input", self->class_feature);
    g_string_append(json, ",\n  ");
  }
  g_string_append(json, "\"fits\": [");
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++) {
      if (!self->fits[target][given])
        continue;
      g_string_append(json, separator);
      append_fit(json, target, given, self->fits[target][given]);
      separator = ",";
    }
  }
  g_string_append(json, "\n  ]\n}\n");
  return g_string_free(json, FALSE);
}
