#include "analysis/optics/initial-gain.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define OLDER_FROM_YEARS 40
/* Under 80 / 50, so that one step cannot leap the band. */
#define MAX_LEVEL_RATIO 1.5

static const struct {
  const char *key;
  const char *label;
  guint level;
} attributes[MYAKU_N_ATTRIBUTES] = {
    {"male", N_("Male"), 5},           {"female", N_("Female"), 7},
    {"under-40", N_("Under 40"), 3},   {"40-and-over", N_("40 and over"), 7},
    {"white", N_("White"), 1},         {"asian", N_("Asian"), 5},
    {"black", N_("Black"), 9},         {"skin-1", N_("Skin type I"), 1},
    {"skin-2", N_("Skin type II"), 3}, {"skin-3", N_("Skin type III"), 4},
    {"skin-4", N_("Skin type IV"), 6}, {"skin-5", N_("Skin type V"), 7},
    {"skin-6", N_("Skin type VI"), 9},
};

const char *
myaku_attribute_to_key(MyakuAttribute attribute)
{
  return attributes[attribute].key;
}

const char *
myaku_attribute_get_label(MyakuAttribute attribute)
{
  return _(attributes[attribute].label);
}

MyakuInitialLevels
myaku_initial_levels_from_settings(GVariant *settings)
{
  g_autoptr(GVariant) table =
      settings
          ? g_variant_lookup_value(settings, MYAKU_SETTING_INITIAL_LEVELS, G_VARIANT_TYPE("a{su}"))
          : NULL;
  MyakuInitialLevels levels;

  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++)
    if (!table || !g_variant_lookup(table, attributes[i].key, "u", &levels.of[i]) ||
        levels.of[i] < 1 || levels.of[i] > MYAKU_N_GAIN_LEVELS)
      levels.of[i] = attributes[i].level;
  return levels;
}

GVariant *
myaku_initial_levels_to_variant(const MyakuInitialLevels *self)
{
  GVariantBuilder table;

  g_variant_builder_init(&table, G_VARIANT_TYPE("a{su}"));
  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++)
    if (self->of[i] != attributes[i].level)
      g_variant_builder_add(&table, "{su}", attributes[i].key, self->of[i]);
  return g_variant_builder_end(&table);
}

static gboolean
has_attribute(const MyakuPerson *person, MyakuAttribute attribute)
{
  MyakuRace race = person->skin_type ? MYAKU_RACE_UNKNOWN : person->race;

  switch (attribute) {
  case MYAKU_ATTRIBUTE_MALE:
    return person->sex == MYAKU_SEX_MALE;
  case MYAKU_ATTRIBUTE_FEMALE:
    return person->sex == MYAKU_SEX_FEMALE;
  case MYAKU_ATTRIBUTE_UNDER_40:
    return person->has_age && person->age_years < OLDER_FROM_YEARS;
  case MYAKU_ATTRIBUTE_FROM_40:
    return person->has_age && person->age_years >= OLDER_FROM_YEARS;
  case MYAKU_ATTRIBUTE_WHITE:
    return race == MYAKU_RACE_WHITE;
  case MYAKU_ATTRIBUTE_ASIAN:
    return race == MYAKU_RACE_ASIAN;
  case MYAKU_ATTRIBUTE_BLACK:
    return race == MYAKU_RACE_BLACK;
  default:
    return person->skin_type == attribute - MYAKU_ATTRIBUTE_SKIN_1 + 1;
  }
}

double
myaku_initial_levels_choose(const MyakuInitialLevels *self, const MyakuPerson *person)
{
  double sum = 0;
  guint count = 0;

  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++) {
    if (has_attribute(person, i)) {
      sum += self->of[i];
      count++;
    }
  }
  return count > 0 ? sum / count : 0;
}

double
myaku_gain_get_level_ratio(const MyakuControl *led)
{
  double span = (double)MAX(led->max, 2) / MAX(led->min, 1);

  return CLAMP(pow(span, 1.0 / (MYAKU_N_GAIN_LEVELS - 1)), 1.001, MAX_LEVEL_RATIO);
}

gint32
myaku_gain_level_to_value(const MyakuControl *led, double level)
{
  double value =
      round(led->max * pow(myaku_gain_get_level_ratio(led), level - MYAKU_N_GAIN_LEVELS));

  return (gint32)fmin(fmax(value, MAX(led->min, 1)), led->max);
}

double
myaku_gain_level_from_value(const MyakuControl *led, double value)
{
  return MYAKU_N_GAIN_LEVELS +
         log(MAX(value, 1) / MAX(led->max, 1)) / log(myaku_gain_get_level_ratio(led));
}
