#include <math.h>
#include <stdio.h>

#include "cli/cli.h"
#include "report/json-text.h"

/* Programs look measures up by name, so JSON lists those that do not apply too. */
static const MyakuPhrase not_measured = {.text = "Not measured from these signals"};

void
myaku_cli_add_string(JsonBuilder *builder, const char *name, const char *value)
{
  json_builder_set_member_name(builder, name);
  if (value)
    json_builder_add_string_value(builder, value);
  else
    json_builder_add_null_value(builder);
}

void
myaku_cli_add_number(JsonBuilder *builder, const char *name, double value)
{
  json_builder_set_member_name(builder, name);
  if (isfinite(value))
    json_builder_add_double_value(builder, value);
  else
    json_builder_add_null_value(builder);
}

void
myaku_cli_add_integer(JsonBuilder *builder, const char *name, gint64 value)
{
  json_builder_set_member_name(builder, name);
  json_builder_add_int_value(builder, value);
}

void
myaku_cli_add_boolean(JsonBuilder *builder, const char *name, gboolean value)
{
  json_builder_set_member_name(builder, name);
  json_builder_add_boolean_value(builder, value);
}

static void
add_phrase(JsonBuilder *builder, const char *name, const MyakuPhrase *phrase)
{
  g_autofree char *english = myaku_phrase_to_english(phrase);

  if (phrase->text)
    myaku_cli_add_string(builder, name, english);
}

static void
add_measure(JsonBuilder *builder, MyakuMeasureId id, const MyakuMeasure *measure)
{
  json_builder_set_member_name(builder, myaku_measure_id_to_key(id));
  json_builder_begin_object(builder);
  if (measure->has_value) {
    if (measure->grade)
      myaku_cli_add_string(builder, "value", measure->grade);
    else
      myaku_cli_add_number(builder, "value", measure->value);
    myaku_cli_add_string(builder, "unit", myaku_measure_id_get_unit(id));
    if (measure->uncertainty > 0)
      myaku_cli_add_number(builder, "uncertainty", measure->uncertainty);
    add_phrase(builder, "note", &measure->note);
  } else {
    myaku_cli_add_string(builder, "value", NULL);
    add_phrase(builder, "reason", measure->reason.text ? &measure->reason : &not_measured);
  }
  json_builder_end_object(builder);
}

void
myaku_cli_add_measures(JsonBuilder *builder, const MyakuMeasures *measures)
{
  json_builder_set_member_name(builder, "measures");
  json_builder_begin_object(builder);
  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++)
    add_measure(builder, id, &measures->of[id]);
  json_builder_end_object(builder);
}

void
myaku_cli_print_json(JsonBuilder *builder)
{
  g_autoptr(JsonNode) root = json_builder_get_root(builder);
  g_autofree char *line = myaku_json_to_text(root, FALSE);

  /* JSON is UTF-8 in every locale, so not g_print(). main() checks the stream for errors. */
  (void)puts(line);
  (void)fflush(stdout);
}
