/* The names of an optical sensor's controls in the sensor protocol. */
#pragma once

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
