/* The names of a sensor's controls in the sensor protocol. */
#pragma once

#include <glib.h>

#define MYAKU_CONTROL_LED "led"
#define MYAKU_CONTROL_LED_RED "led-red"
#define MYAKU_CONTROL_LED_IR "led-ir"
/* The first amplifier. Every optical channel grows in proportion to it. */
#define MYAKU_CONTROL_GAIN "gain"
/* An AC channel reads (DC - offset) * gain-ac from the middle of its range, all in counts. */
#define MYAKU_CONTROL_OFFSET "offset"
#define MYAKU_CONTROL_DARK_OFFSET "offset-dark"
#define MYAKU_CONTROL_AC_GAIN "gain-ac"
/* 50 or 60. Each dark sample is taken one mains period after the lit sample of the same index. */
#define MYAKU_CONTROL_MAINS "mains"

/* Whether the control is an LED or the first amplifier. */
static inline gboolean
myaku_control_scales_light(const char *name)
{
  return g_strv_contains((const char *const[]){MYAKU_CONTROL_LED, MYAKU_CONTROL_LED_RED,
                                               MYAKU_CONTROL_LED_IR, MYAKU_CONTROL_GAIN, NULL},
                         name);
}

/* Whether it is any of the above. */
static inline gboolean
myaku_control_is_optical(const char *name)
{
  return myaku_control_scales_light(name) ||
         g_strv_contains((const char *const[]){MYAKU_CONTROL_OFFSET, MYAKU_CONTROL_DARK_OFFSET,
                                               MYAKU_CONTROL_AC_GAIN, MYAKU_CONTROL_MAINS, NULL},
                         name);
}
/* What the resonance sensor sends, in kHz. The control's range is the band that is searched. */
#define MYAKU_CONTROL_FREQUENCY "frequency"
