/* One of the sensor's controls, as the host knows it: what it asked for, and what is in force. */
#pragma once

#include "analysis/stage.h"

typedef struct {
  const MyakuControl *control; /* NULL if the sensor has none of this name */
  gint32 value;
  gint32 min, max; /* narrowed when the sensor clamps a request */
  gint32 asked;
  gboolean waiting;
  gint32 earlier; /* the request before, whose answer may still be on its way */
  guint n_unanswered;
} MyakuKnob;

MyakuKnob myaku_knob_find(const MyakuSetup *setup, const char *name);
/* The same for an LED or an amplifier, which must never be turned down to nothing. */
MyakuKnob myaku_knob_find_gain(const MyakuSetup *setup, const char *name);

/* The nearest value that the control can take. */
gint32 myaku_knob_fit(const MyakuKnob *self, double value);
/* Asks for that value. FALSE if it is in force already. */
gboolean myaku_knob_ask(MyakuKnob *self, MyakuAnalyzer *analyzer, double value);

typedef enum {
  MYAKU_ANSWER_NONE, /* about another control, or nothing new */
  MYAKU_ANSWER_CHANGED,
  MYAKU_ANSWER_CLAMPED, /* it went only part of the way, or not at all */
} MyakuAnswer;

MyakuAnswer myaku_knob_hear(MyakuKnob *self, const MyakuPacket *control);
