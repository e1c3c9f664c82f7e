#include "report/json-text.h"

/* Finer than any measure or time is known, and free of binary noise such as 0.30000000000000004. */
#define NUMBER_FORMAT "%.12g"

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

char *
myaku_json_to_text(JsonNode *node, gboolean pretty)
{
  g_autofree char *json = json_to_string(node, pretty);
  GString *text = g_string_new(NULL);

  shorten_numbers(text, json);
  return g_string_free(text, FALSE);
}
