/* What a Myaku sensor says of itself, from its SENSOR line to READY. */
#pragma once

#include "sensors/drivers/myaku-line.h"

#define MYAKU_MAX_CONTROLS 64
#define MYAKU_MAX_ID_LENGTH 31

/* A measurement that the sensor has stored. */
typedef struct {
  char id[MYAKU_MAX_ID_LENGTH + 1];
  double duration_s;
  double age_s; /* since it began; negative if the sensor cannot tell */
} MyakuMemory;

typedef struct {
  MyakuSetup *setup;
  GPtrArray *channel_ids; /* of the setup's channels */
  GArray *memories;
} MyakuDescription;

/* From a SENSOR line. NULL without an error if the line is malformed. */
MyakuDescription *myaku_description_new(const MyakuLine *line, GError **error);
void myaku_description_free(MyakuDescription *self);

/* Adds what a CHANNEL, CONTROL or MEMORY line says, and ignores others. FALSE if it is malformed.
 */
gboolean myaku_description_add(MyakuDescription *self, const MyakuLine *line);
/* The channel that a D line is for; -1 if its role or id is unknown. */
int myaku_description_find_channel(const MyakuDescription *self, const MyakuLine *line);
/* Whether one recording can hold the samples of both. */
gboolean myaku_setups_match(const MyakuSetup *first, const MyakuSetup *second);
