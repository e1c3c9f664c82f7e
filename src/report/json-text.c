#include "report/json-text.h"

/* Finer than any measure or time is known, and free of binary noise such as 0.30000000000000004. */
#define NUMBER_FORMAT "%.12g"

/* The end of the string that begins at `quote`. */
static const char *
skip_string(const char *quote)
{
  const char *at = quote + 1;

  while (*at != '"')
    at += *at == '\\' ? 2 : 1;
  return at + 1;
}

static void
shorten_numbers(GString *shortened, const char *json)
{
  const char *copied = json;

  for (const char *at = json; *at;) {
    gsize length = g_ascii_isdigit(*at) ? strspn(at, "0123456789.e+-") : 1;
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    if (length > 1 && memchr(at, '.', length)) {
      g_string_append_len(shortened, copied, at - copied);
      g_string_append(shortened, g_ascii_formatd(digits, sizeof digits, NUMBER_FORMAT,
                                                 g_ascii_strtod(at, NULL)));
      copied = at + length;
    }
    at = *at == '"' ? skip_string(at) : at + length;
  }
  g_string_append(shortened, copied);
}

char *
myaku_json_to_text(JsonNode *node, gboolean pretty)
{
  g_autofree char *json = json_to_string(node, pretty);
  GString *text = g_string_new(NULL);

  shorten_numbers(text, json);
  return g_string_free(text, FALSE);
}
