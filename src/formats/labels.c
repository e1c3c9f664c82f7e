#include "formats/labels.h"

#include <string.h>

/* The first byte of kana and kanji in UTF-8. Japanese puts no space between words. */
#define FIRST_CJK_BYTE 0xE3

#define UNITS                                                                                      \
  "s|sec|seconds|ms|msec|us|μs|ns|min|v|mv|uv|μv|bpm|mmhg|kpa|hz|nu|au|a u|counts|秒|ミリ秒"
#define LEADS                                                                                      \
  "i|ii|iii|avr|avl|avf|v|v1|v2|v3|v4|v5|v6|v7|v8|v9|v3r|v4r|vx|vy|vz|mli|mlii|mliii|ml2|ml5|mv1|" \
  "mv2|mcl|mcl1|mcl2|mcl5|mcl6|cm2|cm4|cm5|cc5|d3|d4|di|dii|diii"
#define NOT_A_WAVEFORM                                                                             \
  "rate|bpm|hr|quality|status|flag|peak|peaks|marker|off|index|frequenz|心拍数|脈拍数|呼吸数"

/* The first that matches wins, so "ECG-derived respiration" is no ECG. */
static const struct {
  const char *words;
  MyakuRole role;
} role_words[] = {
    {"resp|respiration|respiratory|breathing|atmung|呼吸", MYAKU_ROLE_RESPIRATION},
    {"ambient|umgebungslicht|環境光", MYAKU_ROLE_AMBIENT},
    {"ecg|ekg|electrocardiogram|elektrokardiogramm|心電|" MYAKU_LEAD_WORDS, MYAKU_ROLE_ECG},
    {"ir|infrared|infrarot|赤外", MYAKU_ROLE_IR},
    {"red|rot|赤色|赤", MYAKU_ROLE_RED},
    {"ppg|pleth|plethysmogram|plethysmograph|plethysmogramm|photoplethysmogram|bvp|pulse wave|"
     "pulse waveform|pulswelle|pulskurve|脈波",
     MYAKU_ROLE_PPG},
    {"abp|art|arterial|ibp|動脈圧", MYAKU_ROLE_ARTERIAL_PRESSURE},
};

char *
myaku_label_fold(const char *label)
{
  g_autofree char *valid = g_utf8_make_valid(label, -1);
  g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_NFKC);
  g_autofree char *lower = g_utf8_casefold(normal, -1);
  GString *folded = g_string_new(NULL);
  gboolean between_words = FALSE;

  for (const char *at = lower; *at; at = g_utf8_next_char(at)) {
    gunichar character = g_utf8_get_char(at);

    if (!g_unichar_isalnum(character)) {
      between_words = folded->len > 0;
      continue;
    }
    if (between_words)
      g_string_append_c(folded, ' ');
    g_string_append_unichar(folded, character);
    between_words = FALSE;
  }
  return g_string_free(folded, FALSE);
}

static const char *
next_word(const char *word, gsize length)
{
  return word[length] ? word + length + 1 : word + length;
}

gboolean
myaku_label_is(const char *folded, const char *words)
{
  for (gsize length; *words; words = next_word(words, length)) {
    length = strcspn(words, "|");
    if (strncmp(folded, words, length) == 0 && folded[length] == '\0')
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_word(const char *folded, const char *word, gsize length)
{
  for (const char *at = folded; *at; at++) {
    if (strncmp(at, word, length) != 0)
      continue;
    if ((guchar)word[0] >= FIRST_CJK_BYTE)
      return TRUE;
    if ((at == folded || !g_ascii_isalpha(at[-1])) && !g_ascii_isalpha(at[length]))
      return TRUE;
  }
  return FALSE;
}

gboolean
myaku_label_has(const char *folded, const char *words)
{
  for (gsize length; *words; words = next_word(words, length)) {
    length = strcspn(words, "|");
    if (has_word(folded, words, length))
      return TRUE;
  }
  return FALSE;
}

gboolean
myaku_label_is_unit(const char *text)
{
  g_autofree char *folded = myaku_label_fold(text);

  return myaku_label_is(folded, UNITS);
}

/* Of normal width, and without the marks of origin that Myaku's own exports carry. */
static char *
tidy_label(const char *label)
{
  g_autofree char *normal = g_utf8_normalize(label, -1, G_NORMALIZE_NFKC);
  GString *text = g_string_new(normal);

  g_string_replace(text, " (simulated)", "", 0);
  g_string_replace(text, " (replayed)", "", 0);
  /* Normalizing made the micro sign a Greek letter. */
  g_string_replace(text, "\u03BC", "\u00B5", 0);
  return g_strstrip(g_string_free(text, FALSE));
}

void
myaku_label_split(const char *label, char **name, char **unit)
{
  g_autofree char *valid = g_utf8_make_valid(label, -1);
  g_autofree char *text = tidy_label(valid);
  gsize length = strlen(text);
  char last = length > 0 ? text[length - 1] : '\0';
  char *split = last == ']' ? strrchr(text, '[') : last == ')' ? strrchr(text, '(') : NULL;

  if (split) {
    text[length - 1] = '\0';
  } else {
    for (char *at = text + MIN(length, 1); *at; at++)
      split = strchr("_/ ", *at) ? at : split;
    /* "Lead V" is a lead, not volts. */
    if (split && (!myaku_label_is_unit(split + 1) || g_ascii_strcasecmp(split, " V") == 0))
      split = NULL;
  }
  *unit = g_strstrip(g_strdup(split ? split + 1 : ""));
  *name = g_strstrip(g_strndup(text, split ? (gsize)(split - text) : length));
}

/* Puts a space where "ecgValue" or "IRValue" changes case. */
static char *
fold_camel_case(const char *name)
{
  g_autoptr(GString) spaced = g_string_new(NULL);

  for (const char *at = name; *at; at++) {
    if (at > name && g_ascii_isupper(*at) && (g_ascii_islower(at[-1]) || g_ascii_islower(at[1])))
      g_string_append_c(spaced, ' ');
    g_string_append_c(spaced, *at);
  }
  return myaku_label_fold(spaced->str);
}

/* The name of a role, perhaps numbered: "red-dark-2". */
static MyakuRole
get_own_role(const char *name)
{
  g_autofree char *lower = g_ascii_strdown(name, -1);
  gsize length = strlen(lower);

  /* In capitals, E1 to E3 are the eye electrodes of a sleep study. */
  if (name[0] == 'E')
    return MYAKU_ROLE_OTHER;
  while (length > 0 && myaku_role_from_name(lower) == MYAKU_ROLE_OTHER &&
         strchr("0123456789-_ ", lower[length - 1]))
    lower[--length] = '\0';
  return myaku_role_from_name(lower);
}

MyakuRole
myaku_label_get_role(const char *name)
{
  g_autofree char *folded = myaku_label_fold(name);
  g_autofree char *words = fold_camel_case(name);
  MyakuRole own = get_own_role(name);

  if (own != MYAKU_ROLE_OTHER)
    return own;
  if (myaku_label_is(folded, LEADS))
    return MYAKU_ROLE_ECG;
  if (myaku_label_has(words, NOT_A_WAVEFORM))
    return MYAKU_ROLE_OTHER;
  for (gsize i = 0; i < G_N_ELEMENTS(role_words); i++)
    if (myaku_label_has(folded, role_words[i].words) || myaku_label_has(words, role_words[i].words))
      return role_words[i].role;
  return MYAKU_ROLE_OTHER;
}

gboolean
myaku_label_is_generic(const char *name)
{
  g_autofree char *folded = fold_camel_case(name);

  return strspn(folded, "0123456789 ") == strlen(folded) ||
         myaku_label_has(folded, "value|values|signal|sig|data|raw|adc|analog|a|ch|chan|channel|"
                                 "col|column|amplitude|voltage|sensor|sample|hr|heart|hart|pulse|"
                                 "wave|waveform|wert|messwert|kanal|spalte|spannung|puls|"
                                 "値|信号|データ|電圧|波形|チャンネル|脈拍");
}

gboolean
myaku_label_marks_simulation(const char *text)
{
  g_autofree char *folded = myaku_label_fold(text);

  return myaku_label_has(folded, "simulated|simulierte|シミュレーション|模擬");
}

gboolean
myaku_label_names_intervals(const char *folded)
{
  return myaku_label_has(folded, "rr|r r|rri|rrs|nn|nni|ibi|ibis|pp|ppi|interval|intervals|"
                                 "intervall|intervalle|rrinterval|rrintervall|interbeat|間隔") &&
         !myaku_label_has(folded, "sample|sampling|error|サンプリング");
}

gboolean
myaku_label_names_part_of_day(const char *text)
{
  g_autofree char *folded = myaku_label_fold(text);

  return myaku_label_is(folded, "am|pm|morning|noon|midday|afternoon|evening|night|bedtime|morgens|"
                                "früh|vormittags|mittags|nachmittags|abends|nachts|"
                                "朝|昼|夕|夕方|晩|夜|午前|午後|起床時|就寝前");
}

gboolean
myaku_label_names_total(const char *text)
{
  g_autofree char *folded = myaku_label_fold(text);

  return myaku_label_is(
      folded, "total|totals|sum|mean|average|summe|gesamt|mittelwert|durchschnitt|合計|平均");
}
