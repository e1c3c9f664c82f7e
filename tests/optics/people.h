/* Real pulses and ECGs from the BIDMC records, to be played through the simulated front end. */
#pragma once

#include "optics/rig.h"

#define PERSON_S 30

typedef struct {
  char *name;
  GArray *waves[MYAKU_N_BEAT_SIGNALS]; /* of double; the pulse's usual height is 1 */
} Person;

/* The steadiest PERSON_S seconds of every record. NULL, with the test skipped, if they are absent.
 */
GPtrArray *people_load(void);
/* A rig on which this person, or for NULL the simulated one, starts `factor` times too bright.
 * `options` are the simulator's. */
Rig *person_start(const Person *self, double factor, const char *options, GVariant *settings);
