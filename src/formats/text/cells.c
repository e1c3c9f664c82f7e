#include "formats/text/cells.h"

#include <string.h>

#include "formats/text/encoding.h"

#define ESCAPE '\033'
#define BYTE_ORDER_MARK 0xFEFF
#define ZERO_WIDTH_SPACE 0x200B
#define IDEOGRAPHIC_SPACE 0x3000

/* The quote that closes the one at `opening`, or NULL. A doubled quote stands for itself. */
static const char *
find_closing_quote(const char *opening)
{
  const char *at = strchr(opening + 1, '"');

  while (at && at[1] == '"')
    at = strchr(at + 2, '"');
  return at;
}

const char *
myaku_cell_find_end(const char *cell, char separator)
{
  const char *at = myaku_cell_skip_blanks(cell, separator);
  const char *closing = *at == '"' ? find_closing_quote(at) : NULL;

  at = closing ? closing : at;
  return separator == ' ' ? at + strcspn(at, " \t") : strchrnul(at, separator);
}

static char *
clean(const char *text, gboolean was_quoted)
{
  GString *cleaned = g_string_new(NULL);

  for (const char *at = text; *at; at = g_utf8_next_char(at)) {
    gunichar character = g_utf8_get_char(at);
    gsize colour_length = *at == ESCAPE && at[1] == '[' ? strspn(at + 2, "0123456789;") + 2 : 0;

    if (colour_length > 0 && at[colour_length] == 'm')
      at += colour_length;
    else if (g_unichar_isspace(character) && character != IDEOGRAPHIC_SPACE)
      g_string_append_c(cleaned, *at == '\n' ? '\n' : ' ');
    else if (!g_unichar_iscntrl(character) && character != BYTE_ORDER_MARK &&
             character != ZERO_WIDTH_SPACE)
      g_string_append_unichar(cleaned, character);
    at += was_quoted && at[0] == '"' && at[1] == '"';
  }
  return g_strstrip(g_string_free(cleaned, FALSE));
}

char *
myaku_cell_dup(const char *cell, const char *end)
{
  g_autofree char *text = g_strstrip(myaku_encoding_repair(cell, end - cell));
  gsize length = strlen(text);
  /* ="007" is how exports keep a spreadsheet from dropping the zeros. */
  gsize start = g_str_has_prefix(text, "=\"");
  gboolean quoted =
      length >= start + 2 && strchr("\"'", text[start]) && text[length - 1] == text[start];

  if (quoted)
    text[length - 1] = '\0';

  g_autofree char *cleaned = clean(quoted ? text + start + 1 : text, quoted);

  return g_str_is_ascii(cleaned) ? g_steal_pointer(&cleaned)
                                 : g_utf8_normalize(cleaned, -1, G_NORMALIZE_NFC);
}

gboolean
myaku_cells_are_wrapped(const char *line)
{
  const char *closing = *line == '"' ? find_closing_quote(line) : NULL;

  return closing && !closing[1];
}

char **
myaku_cells_split(const char *line, char separator)
{
  GPtrArray *cells = g_ptr_array_new_null_terminated(8, g_free, TRUE);
  guint n_filled = 0;

  for (const char *end; line; line = *end ? end + 1 : NULL) {
    end = myaku_cell_find_end(line, separator);

    char *cell = myaku_cell_dup(line, end);

    g_ptr_array_add(cells, cell);
    n_filled = *cell ? cells->len : n_filled;
  }
  g_ptr_array_set_size(cells, (int)n_filled);
  return (char **)g_ptr_array_free(cells, FALSE);
}

guint
myaku_cells_count(const char *line, char separator)
{
  guint count = 1;

  for (; *(line = myaku_cell_find_end(line, separator)); line++)
    count++;
  return count;
}

gboolean
myaku_cells_end_in_quotes(const char *line, char separator)
{
  for (;; line++) {
    line = myaku_cell_skip_blanks(line, separator);
    if (*line == '"' && !find_closing_quote(line))
      return TRUE;
    line = myaku_cell_find_end(line, separator);
    if (!*line)
      return FALSE;
  }
}
