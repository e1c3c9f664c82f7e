/* Reads one line of what Arduino sketches print: the Serial Plotter's format, and those of the
 * stock examples for the MAX3010x, the AD8232 and the PulseSensor. */
#pragma once

#include <glib.h>

#define MYAKU_MAX_COLUMNS 8

typedef enum {
  /* Waves, up to MYAKU_N_TEXT_WAVES. */
  MYAKU_TEXT_ECG,
  MYAKU_TEXT_PPG,
  MYAKU_TEXT_RED,
  MYAKU_TEXT_IR,
  MYAKU_TEXT_GREEN,
  MYAKU_TEXT_RESPIRATION,
  MYAKU_TEXT_FIRST, /* two columns that have no known label */
  MYAKU_TEXT_SECOND,

  MYAKU_TEXT_PULSE_RATE,
  MYAKU_TEXT_PULSE_RATE_VALID,
  MYAKU_TEXT_SPO2,
  MYAKU_TEXT_SPO2_VALID,
  MYAKU_TEXT_INTERVAL,
  MYAKU_TEXT_IGNORED,
  MYAKU_TEXT_UNKNOWN,
} MyakuTextField;

#define MYAKU_N_TEXT_WAVES MYAKU_TEXT_PULSE_RATE

/* The labels that a line of labels alone gave to the columns. */
typedef struct {
  MyakuTextField fields[MYAKU_MAX_COLUMNS];
  guint count;
} MyakuTextHeader;

typedef struct {
  guint present; /* a bit for each MyakuTextField; none in a banner or a header */
  double values[MYAKU_TEXT_UNKNOWN];
  gboolean lead_off;
  gboolean no_finger;
} MyakuTextLine;

/* FALSE if the bytes are not text. The header is used, or replaced. */
gboolean myaku_text_line_read(MyakuTextLine *self, const char *text, gsize length,
                              MyakuTextHeader *header);

static inline gboolean
myaku_text_line_has(const MyakuTextLine *self, MyakuTextField field)
{
  return self->present >> field & 1;
}
