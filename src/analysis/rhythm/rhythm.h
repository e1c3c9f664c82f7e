/* Tells a sinus rhythm, however strongly it follows the breath, from fibrillation and ectopy. */
#pragma once

#include <glib.h>

typedef enum {
  MYAKU_RHYTHM_UNKNOWN, /* too few clear beats */
  MYAKU_RHYTHM_REGULAR,
  MYAKU_RHYTHM_ECTOPY,
  MYAKU_RHYTHM_FIBRILLATION,
} MyakuRhythm;

static inline gboolean
myaku_rhythm_is_irregular(MyakuRhythm rhythm)
{
  return rhythm == MYAKU_RHYTHM_ECTOPY || rhythm == MYAKU_RHYTHM_FIBRILLATION;
}
