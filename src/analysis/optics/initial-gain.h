/* The nine LED levels, and the one to start from for a patient who has no saved gain. */
#pragma once

#include "core/person.h"
#include "core/setup.h"

#define MYAKU_N_GAIN_LEVELS 9

/* The clinic's changes to the table, as a{su}: a row's key and its level. */
#define MYAKU_SETTING_INITIAL_LEVELS "gain.initial-levels"

typedef enum {
  MYAKU_ATTRIBUTE_MALE,
  MYAKU_ATTRIBUTE_FEMALE,
  MYAKU_ATTRIBUTE_UNDER_40,
  MYAKU_ATTRIBUTE_FROM_40,
  MYAKU_ATTRIBUTE_WHITE,
  MYAKU_ATTRIBUTE_ASIAN,
  MYAKU_ATTRIBUTE_BLACK,
  MYAKU_ATTRIBUTE_SKIN_1, /* Fitzpatrick types I to VI */
  MYAKU_ATTRIBUTE_SKIN_6 = MYAKU_ATTRIBUTE_SKIN_1 + 5,
  MYAKU_N_ATTRIBUTES,
} MyakuAttribute;

typedef struct {
  guint of[MYAKU_N_ATTRIBUTES];
} MyakuInitialLevels;

/* The name on the command line and in the setting. */
const char *myaku_attribute_to_key(MyakuAttribute attribute);
/* Translated. */
const char *myaku_attribute_get_label(MyakuAttribute attribute);

/* The table in force under these settings (a{sv}); the standard one for NULL. */
MyakuInitialLevels myaku_initial_levels_from_settings(GVariant *settings);
/* The floating value of MYAKU_SETTING_INITIAL_LEVELS. */
GVariant *myaku_initial_levels_to_variant(const MyakuInitialLevels *self);
/* The mean level of what is known of the person, from 1 to 9; 0 if nothing is. */
double myaku_initial_levels_choose(const MyakuInitialLevels *self, const MyakuPerson *person);

/* Levels are spaced geometrically, with 9 at the LED's maximum. They go on below 1 where the LED
 * does. Both directions take fractions. */
double myaku_gain_get_level_ratio(const MyakuControl *led);
gint32 myaku_gain_level_to_value(const MyakuControl *led, double level);
double myaku_gain_level_from_value(const MyakuControl *led, double value);
