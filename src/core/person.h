/* What analysis may know of the person measured: nothing that identifies them.
 * All zeros is a person of whom nothing is known. */
#pragma once

#include <glib.h>

typedef enum {
  MYAKU_SEX_UNKNOWN,
  MYAKU_SEX_MALE,
  MYAKU_SEX_FEMALE,
  MYAKU_SEX_OTHER,
} MyakuSex;

/* Stands in for skin pigment. It sets the first LED level and feeds nothing else. */
typedef enum {
  MYAKU_RACE_UNKNOWN,
  MYAKU_RACE_WHITE,
  MYAKU_RACE_ASIAN,
  MYAKU_RACE_BLACK,
  MYAKU_RACE_OTHER,
} MyakuRace;

#define MYAKU_MAX_AGE_YEARS 130

typedef struct {
  gboolean has_age;
  guint age_years; /* completed, on the day of the measurement */
  MyakuSex sex;
  MyakuRace race;
  guint skin_type; /* Fitzpatrick 1 to 6; 0 when not stated */
  gboolean has_pacemaker;
} MyakuPerson;

/* The names of the command line, the database and JSON. Unknown has the name NULL. */
const char *myaku_sex_to_name(MyakuSex sex);
gboolean myaku_sex_from_name(const char *name, MyakuSex *sex);
const char *myaku_race_to_name(MyakuRace race);
gboolean myaku_race_from_name(const char *name, MyakuRace *race);

/* Translated. */
const char *myaku_sex_get_label(MyakuSex sex);
