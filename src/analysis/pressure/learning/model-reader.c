#include <glib/gi18n-lib.h>
#include <json-glib/json-glib.h>
#include <math.h>

#include "analysis/pressure/learning/model-file.h"
#include "core/error.h"
#include "shipped-models.h"

#define SHIPPED_PATH "/io/github/myaku/Myaku/models/ppg-bp.json"

/* JSON-GLib's parser recurses, and a model has few levels. */
#define MAX_NESTING 16
/* No sum of such numbers overflows. */
#define MAX_MAGNITUDE 1e12
/* No pressure or age, nor any error in one, is larger. */
#define MAX_ESTIMATE 400.0

/* Reading goes on after a flaw, with harmless values, so that only the end has to check. */
typedef struct {
  GStrv input_names;
  const char *flaw; /* the first member that is missing or wrong */
} Reader;

static void
require(Reader *self, gboolean condition, const char *member)
{
  if (!condition && !self->flaw)
    self->flaw = member;
}

/* The object may be NULL. */
static gboolean
has(JsonObject *object, const char *member)
{
  return object && json_object_has_member(object, member);
}

static JsonNode *
get_node(Reader *self, JsonObject *object, const char *member, GType type)
{
  JsonNode *node = has(object, member) ? json_object_get_member(object, member) : NULL;
  GType found = node ? json_node_get_value_type(node) : G_TYPE_INVALID;
  gboolean fits = found == type || (type == G_TYPE_DOUBLE && found == G_TYPE_INT64);

  require(self, fits, member);
  return fits ? node : NULL;
}

static double
get_number(Reader *self, JsonObject *object, const char *member, double low, double high)
{
  JsonNode *node = get_node(self, object, member, G_TYPE_DOUBLE);
  double value = node ? json_node_get_double(node) : low;

  require(self, value >= low && value <= high, member);
  return self->flaw ? low : value;
}

static double
get_real(Reader *self, JsonObject *object, const char *member)
{
  return get_number(self, object, member, -MAX_MAGNITUDE, MAX_MAGNITUDE);
}

static const char *
get_string(Reader *self, JsonObject *object, const char *member)
{
  JsonNode *node = get_node(self, object, member, G_TYPE_STRING);

  return node ? json_node_get_string(node) : "";
}

static JsonObject *
get_object(Reader *self, JsonObject *object, const char *member)
{
  JsonNode *node = get_node(self, object, member, JSON_TYPE_OBJECT);

  return node ? json_node_get_object(node) : NULL;
}

/* Borrowed JsonObjects. */
static GPtrArray *
get_objects(Reader *self, JsonObject *object, const char *member)
{
  JsonNode *node = get_node(self, object, member, JSON_TYPE_ARRAY);
  JsonArray *array = node ? json_node_get_array(node) : NULL;
  GPtrArray *objects = g_ptr_array_new();

  for (guint i = 0; array && i < json_array_get_length(array); i++) {
    JsonNode *element = json_array_get_element(array, i);

    require(self, JSON_NODE_HOLDS_OBJECT(element), member);
    if (JSON_NODE_HOLDS_OBJECT(element))
      g_ptr_array_add(objects, json_node_get_object(element));
  }
  return objects;
}

/* One of the first `limit` inputs. */
static guint
get_input(Reader *self, JsonObject *object, const char *member, guint limit)
{
  const char *name = get_string(self, object, member);

  for (guint input = 0; input < limit; input++)
    if (g_str_equal(name, self->input_names[input]))
      return input;
  require(self, FALSE, member);
  return 0;
}

static MyakuRange
get_range(Reader *self, JsonObject *object, double low, double high)
{
  MyakuRange range = {.low = get_number(self, object, "low", low, high)};

  range.high = get_number(self, object, "high", range.low, high);
  return range;
}

static guint
read_held_input(Reader *self, JsonObject *object, MyakuEstimator *estimator)
{
  guint input = get_input(self, object, "input", MYAKU_N_INPUTS);

  estimator->inputs[input] = get_range(self, object, -MAX_MAGNITUDE, MAX_MAGNITUDE);
  return input;
}

static MyakuErrors
read_errors(Reader *self, JsonObject *fit, const char *member)
{
  JsonObject *object = get_object(self, fit, member);
  MyakuErrors errors = {.count = (guint)get_number(self, object, "count", 1, G_MAXINT)};

  errors.bias = get_number(self, object, "bias", -MAX_ESTIMATE, MAX_ESTIMATE);
  errors.mae = get_number(self, object, "mae", 0, MAX_ESTIMATE);
  errors.sd = get_number(self, object, "sd", 0, MAX_ESTIMATE);
  errors.mape = get_number(self, object, "mape", 0, MAX_MAGNITUDE);
  return errors;
}

static void
read_sum(Reader *self, JsonObject *fit, const char *member, MyakuEstimator *estimator,
         MyakuLinear *linear)
{
  JsonObject *object = get_object(self, fit, member);
  g_autoptr(GPtrArray) terms = get_objects(self, object, "terms");

  linear->intercept = get_real(self, object, "intercept");
  for (guint i = 0; i < terms->len; i++) {
    guint input = read_held_input(self, terms->pdata[i], estimator);

    require(self, linear->weights[input] == 0, "terms");
    linear->weights[input] = get_real(self, terms->pdata[i], "weight");
  }
}

static void
read_sums(Reader *self, JsonObject *fit, MyakuEstimator *estimator)
{
  static const char *const members[MYAKU_N_CLASSES] = {"sum_a", "sum_b", "sum_c",
                                                       "sum_d", "sum_e", "sum_f"};

  read_sum(self, fit, "sum", estimator, &estimator->pooled);
  for (guint each = 0; each < MYAKU_N_CLASSES; each++) {
    estimator->has_class[each] = has(fit, members[each]);
    if (!estimator->has_class[each])
      continue;
    estimator->class_feature = get_input(self, fit, "class_input", MYAKU_N_CONTOURS);
    read_sum(self, fit, members[each], estimator, &estimator->classes[each]);
  }
}

static void
read_tree(Reader *self, JsonObject *fit, MyakuEstimator *estimator)
{
  g_autoptr(GPtrArray) nodes = get_objects(self, fit, "tree");

  require(self, nodes->len == MYAKU_TREE_SIZE, "tree");
  for (guint at = 0; at < MIN(nodes->len, MYAKU_TREE_SIZE); at++) {
    MyakuTreeNode *node = &estimator->tree[at];

    node->splits = at < MYAKU_TREE_SIZE / 2 && has(nodes->pdata[at], "input");
    if (node->splits)
      node->input = read_held_input(self, nodes->pdata[at], estimator);
    node->value = get_real(self, nodes->pdata[at], node->splits ? "threshold" : "value");
  }
}

static void
read_fit(Reader *self, JsonObject *object, MyakuShapeModel *model)
{
  JsonNode *uses_person = get_node(self, object, "uses_age_and_sex", G_TYPE_BOOLEAN);
  MyakuGiven given = uses_person && json_node_get_boolean(uses_person)
                         ? MYAKU_GIVEN_SHAPE_AND_PERSON
                         : MYAKU_GIVEN_SHAPE;
  MyakuTarget target;
  MyakuMethod method;

  require(self,
          myaku_target_from_name(get_string(self, object, "target"), &target) &&
              !model->fits[target][given],
          "target");
  require(self, myaku_method_from_name(get_string(self, object, "method"), &method), "method");
  if (self->flaw)
    return;

  MyakuValidated *fit = model->fits[target][given] = g_new0(MyakuValidated, 1);

  fit->estimator.method = method;
  fit->estimator.output = get_range(self, object, 0, MAX_ESTIMATE);
  fit->errors = read_errors(self, object, "errors");
  fit->baselines.mean = read_errors(self, object, "errors_of_mean");
  if (has(object, "errors_of_age_and_sex"))
    fit->baselines.age_and_sex = read_errors(self, object, "errors_of_age_and_sex");
  if (method == MYAKU_METHOD_CART)
    read_tree(self, object, &fit->estimator);
  else
    read_sums(self, object, &fit->estimator);
}

static MyakuShapeModel *
read_model(Reader *self, JsonObject *root)
{
  const char *name = get_string(self, root, "name");
  MyakuShapeModel *model = myaku_shape_model_new(name, get_string(self, root, "credit"));
  g_autoptr(GPtrArray) fits = get_objects(self, root, "fits");

  model->n_people = (guint)get_number(self, root, "people", 1, G_MAXINT);
  model->youngest_years = (guint)get_number(self, root, "youngest_years", 0, MYAKU_MAX_AGE_YEARS);
  if (has(root, "class_input"))
    model->class_feature = (int)get_input(self, root, "class_input", MYAKU_N_CONTOURS);
  require(self, fits->len > 0, "fits");
  for (guint i = 0; i < fits->len; i++)
    read_fit(self, fits->pdata[i], model);
  return model;
}

/* One shallow object or array. JSON-GLib would also take comments and single quotes, which could
 * hide levels, and a row of values, of which it leaks all but the first. */
static gboolean
is_plain(const char *json, gsize length)
{
  gboolean in_string = FALSE;
  guint n_outermost = 0;
  int depth = 0;

  for (gsize i = 0; i < length && depth <= MAX_NESTING; i++) {
    n_outermost += depth <= 0 && !g_ascii_isspace(json[i]);
    if (in_string && json[i] == '\\')
      i++;
    else if (json[i] == '"')
      in_string = !in_string;
    else if (!in_string && (json[i] == '\'' || json[i] == '/'))
      return FALSE;
    else if (!in_string)
      depth += (json[i] == '[' || json[i] == '{') - (json[i] == ']' || json[i] == '}');
  }
  return depth <= MAX_NESTING && n_outermost == 1;
}

/* The object belongs to the parser. */
static JsonObject *
parse_root(JsonParser *parser, const char *json, gsize length, GError **error)
{
  static const char byte_order_mark[3] = "\xEF\xBB\xBF";
  Reader reader = {0};

  if (length >= sizeof byte_order_mark && !memcmp(json, byte_order_mark, sizeof byte_order_mark)) {
    json += sizeof byte_order_mark;
    length -= sizeof byte_order_mark;
  }
  if (length == 0 || !g_utf8_validate_len(json, length, NULL) || !is_plain(json, length) ||
      !json_parser_load_from_data(parser, json, (gssize)length, NULL)) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_DAMAGED, _("It is cut off, or is not JSON"));
    return NULL;
  }

  JsonNode *node = json_parser_get_root(parser);
  JsonObject *root = node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;

  if (!g_str_equal(get_string(&reader, root, "format"), MYAKU_MODEL_FORMAT)) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED, _("It is not a pulse shape model"));
    return NULL;
  }
  if (get_number(&reader, root, "version", 1, G_MAXINT) > MYAKU_MODEL_VERSION) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("It was made by a newer version of Myaku"));
    return NULL;
  }
  return root;
}

static GStrv
list_input_names(void)
{
  GStrv names = g_new0(char *, MYAKU_N_INPUTS + 1);

  for (guint input = 0; input < MYAKU_N_INPUTS; input++)
    names[input] = myaku_input_get_name(input);
  return names;
}

MyakuShapeModel *
myaku_shape_model_from_json(const char *json, gssize length, GError **error)
{
  g_autoptr(JsonParser) parser = json_parser_new();
  JsonObject *root = parse_root(parser, json, length < 0 ? strlen(json) : (gsize)length, error);

  if (!root)
    return NULL;

  g_auto(GStrv) input_names = list_input_names();
  Reader reader = {.input_names = input_names};

  get_number(&reader, root, "version", 1, MYAKU_MODEL_VERSION);

  g_autoptr(MyakuShapeModel) model = read_model(&reader, root);

  if (reader.flaw) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_DAMAGED, _("Its “%s” is missing or wrong"),
                reader.flaw);
    return NULL;
  }
  return g_steal_pointer(&model);
}

static gpointer
read_shipped(gpointer unused)
{
  g_autoptr(GBytes) bytes =
      g_resource_lookup_data(myaku_models_get_resource(), SHIPPED_PATH, 0, NULL);
  g_autoptr(GError) error = NULL;
  MyakuShapeModel *model = myaku_shape_model_from_json(g_bytes_get_data(bytes, NULL), -1, &error);

  if (error)
    g_error("The shipped model does not read: %s", error->message);
  return model;
}

const MyakuShapeModel *
myaku_shape_model_get_shipped(void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once(&once, read_shipped, NULL);
}

const MyakuShapeModel *
myaku_shape_model_choose(const MyakuShapeModel *own, MyakuTarget target, const MyakuPerson *person)
{
  return own && myaku_shape_model_get_fit(own, target, person) ? own
                                                               : myaku_shape_model_get_shipped();
}
