/* Real pulses and ECGs from the BIDMC records, to be played through the simulated front end. */
#pragma once

#include "optics/rig.h"

#define PERSON_S 30

typedef struct {
  char *name;
  GArray *waves[MYAKU_N_BEAT_SIGNALS]; /* of double; the pulse's usual height is 1 */
  gboolean fits_band;                  /* the right gain keeps every beat in it */
} Person;

typedef enum {
  STEADIEST_STRETCH,
  EVERY_STRETCH, /* also where the pulse fades threefold or the probe slips */
} Stretches;

/* PERSON_S seconds each, from every record. NULL, with the test skipped, if they are absent. */
GPtrArray *people_load(Stretches stretches);
/* A rig on which this person, or for NULL the simulated one, starts `factor` times too bright.
 * `options` are the simulator's. */
Rig *person_start(const Person *self, double factor, const char *options, GVariant *settings);
