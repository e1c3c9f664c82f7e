#include "core/phrase.h"

#include <glib/gi18n-lib.h>

static char *
fill_in(const char *text, const double *numbers, gboolean localised)
{
  static const char *const placeholders[] = {"{1}", "{2}"};
  GString *filled = g_string_new(text);

  for (gsize i = 0; i < G_N_ELEMENTS(placeholders); i++) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    if (localised)
      g_snprintf(digits, sizeof digits, "%g", numbers[i]);
    else
      g_ascii_formatd(digits, sizeof digits, "%g", numbers[i]);
    g_string_replace(filled, placeholders[i], digits, 0);
  }
  return g_string_free(filled, FALSE);
}

char *
myaku_phrase_to_english(const MyakuPhrase *self)
{
  return fill_in(self->text, self->numbers, FALSE);
}

char *
myaku_phrase_translate(const MyakuPhrase *self)
{
  return fill_in(self->text ? _(self->text) : NULL, self->numbers, TRUE);
}
