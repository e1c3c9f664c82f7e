/* What was found in the beats around a cuff reading, as it is stored with the reading. */
#pragma once

#include "analysis/pressure/features.h"
#include "analysis/results.h"
#include "store/cuff.h"

typedef struct {
  gboolean has_arrival;
  double arrival_s;
  double rate_bpm;
  gboolean has_shape;
  MyakuFeatures features;
  MyakuPhrase fault; /* why what the sensor could give is missing */
} MyakuPairing;

/* What becomes of a reading. */
typedef enum {
  MYAKU_USE_CALIBRATES,
  MYAKU_USE_EXERCISE,
  MYAKU_USE_SHAPE, /* there is no arrival time, but it sets the offset of the pulse shape */
  MYAKU_USE_EXCLUDED,
  MYAKU_USE_CUFF_WARNING,
  MYAKU_USE_POOR_SIGNAL,
  MYAKU_USE_NOT_AT_REST, /* after exercise, with no arrival time */
  MYAKU_USE_WAITING,
  MYAKU_USE_UNPAIRED,
} MyakuCuffUse;

/* From the results at the end of the span to be paired. The variant is floating. */
GVariant *myaku_pairing_to_variant(const MyakuResults *results);
/* All zeros for a reading that was not paired. */
MyakuPairing myaku_cuff_get_pairing(const MyakuCuffEntry *entry);

MyakuCuffUse myaku_cuff_get_use(const MyakuCuffEntry *entry);
gboolean myaku_cuff_use_is_good(MyakuCuffUse use);
/* The name in JSON. */
const char *myaku_cuff_use_to_name(MyakuCuffUse use);
/* The same in a translated sentence, with the reason. */
char *myaku_cuff_describe_use(const MyakuCuffEntry *entry);
