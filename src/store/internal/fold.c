#include "store/internal/fold.h"

#define FIRST_KATAKANA 0x30a1
#define LAST_KATAKANA 0x30f6
#define FIRST_HIRAGANA 0x3041

/* What Unicode does not decompose, as people type it on a keyboard that lacks it. */
static const struct {
  gunichar character;
  const char *plain;
} spellings[] = {
    {u'æ', "ae"}, {u'ð', "d"},  {u'ø', "o"}, {u'þ', "th"}, {u'đ', "d"}, {u'ħ', "h"}, {u'ı', "i"},
    {u'ł', "l"},  {u'œ', "oe"}, {'\'', ""},  {u'’', ""},   {u'ʼ', ""},  {u'ʻ', ""},
};

static gboolean
is_invisible(gunichar character)
{
  GUnicodeType type = g_unichar_type(character);

  return type == G_UNICODE_NON_SPACING_MARK || type == G_UNICODE_FORMAT;
}

static void
append_folded(GString *folded, gunichar character)
{
  for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++) {
    if (character == spellings[i].character) {
      g_string_append(folded, spellings[i].plain);
      return;
    }
  }
  if (is_invisible(character))
    return;
  if (character >= FIRST_KATAKANA && character <= LAST_KATAKANA)
    g_string_append_unichar(folded, character - FIRST_KATAKANA + FIRST_HIRAGANA);
  else if (g_unichar_isalnum(character) || g_unichar_ismark(character))
    g_string_append_unichar(folded, character);
  else if (folded->len > 0 && folded->str[folded->len - 1] != ' ')
    g_string_append_c(folded, ' ');
}

char *
myaku_fold_words(const char *text)
{
  g_autofree char *caseless = myaku_fold_id(text);
  g_autofree char *decomposed = g_utf8_normalize(caseless, -1, G_NORMALIZE_NFD);
  GString *folded = g_string_new(NULL);

  for (const char *at = decomposed; *at; at = g_utf8_next_char(at))
    append_folded(folded, g_utf8_get_char(at));
  return g_strchomp(g_string_free(folded, FALSE));
}

char *
myaku_fold_name(const char *name)
{
  char *folded = myaku_fold_words(name);
  char *end = folded;

  for (const char *at = folded; *at; at++)
    if (*at != ' ' || !g_unichar_iswide(g_utf8_get_char(at + 1)))
      *end++ = *at;
  *end = '\0';
  return folded;
}

char *
myaku_fold_id(const char *id)
{
  g_autofree char *tidy = myaku_tidy_text(id);
  g_autofree char *plain = g_utf8_normalize(tidy, -1, G_NORMALIZE_NFKC);

  return g_utf8_casefold(plain, -1);
}

static gboolean
is_blank(const char *at)
{
  gunichar character = g_utf8_get_char(at);

  return g_unichar_isspace(character) || g_unichar_type(character) == G_UNICODE_FORMAT;
}

char *
myaku_tidy_text(const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
  const char *start = valid;
  const char *end = valid + strlen(valid);

  while (start < end && is_blank(start))
    start = g_utf8_next_char(start);
  while (start < end && is_blank(g_utf8_prev_char(end)))
    end = g_utf8_prev_char(end);
  return g_strndup(start, end - start);
}
