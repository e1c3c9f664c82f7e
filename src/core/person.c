#include "core/person.h"

#include <glib/gi18n-lib.h>

static const char *const sex_names[] = {NULL, "male", "female", "other"};
static const char *const race_names[] = {NULL, "white", "asian", "black", "other"};

/* The name's position, or -1. Position 0 is "unknown", which is named by NULL. */
static int
find_name(const char *const *names, gsize count, const char *name)
{
  if (!name)
    return 0;
  for (gsize i = 1; i < count; i++)
    if (g_ascii_strcasecmp(name, names[i]) == 0)
      return (int)i;
  return -1;
}

const char *
myaku_sex_to_name(MyakuSex sex)
{
  return sex_names[sex];
}

gboolean
myaku_sex_from_name(const char *name, MyakuSex *sex)
{
  int found = find_name(sex_names, G_N_ELEMENTS(sex_names), name);

  *sex = MAX(found, MYAKU_SEX_UNKNOWN);
  return found >= 0;
}

const char *
myaku_race_to_name(MyakuRace race)
{
  return race_names[race];
}

gboolean
myaku_race_from_name(const char *name, MyakuRace *race)
{
  int found = find_name(race_names, G_N_ELEMENTS(race_names), name);

  *race = MAX(found, MYAKU_RACE_UNKNOWN);
  return found >= 0;
}

const char *
myaku_sex_get_label(MyakuSex sex)
{
  static const char *const labels[] = {N_("Not stated"), N_("Male"), N_("Female"), N_("Other")};

  return _(labels[sex]);
}
