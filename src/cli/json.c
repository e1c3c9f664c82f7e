#include <math.h>
#include <stdio.h>

#include "cli/cli.h"

/* Finer than any measure or time is known, and free of binary noise such as 0.30000000000000004. */
#define NUMBER_FORMAT "%.12g"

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

/* JSON-GLib prints 17 digits, so that 72.4 comes out as 72.400000000000006. */
static void
shorten_numbers(GString *shortened, const char *json)
{
  gboolean in_string = FALSE;

  while (*json) {
    gsize length = in_string && *json == '\\' ? 2 : 1;
    gsize number_length = in_string || !g_ascii_isdigit(*json) ? 0 : strspn(json, "0123456789.e+-");
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    if (memchr(json, '.', number_length))
      g_string_append(shortened, g_ascii_formatd(digits, sizeof digits, NUMBER_FORMAT,
                                                 g_ascii_strtod(json, NULL)));
    else
      g_string_append_len(shortened, json, (gssize)MAX(length, number_length));
    in_string ^= *json == '"';
    json += MAX(length, number_length);
  }
}

void
myaku_cli_print_json(JsonBuilder *builder)
{
  g_autoptr(JsonNode) root = json_builder_get_root(builder);
  g_autofree char *json = json_to_string(root, FALSE);
  g_autoptr(GString) line = g_string_new(NULL);

  shorten_numbers(line, json);
  /* JSON is UTF-8 in every locale, so not g_print(). main() checks the stream for errors. */
  (void)puts(line->str);
  (void)fflush(stdout);
}
