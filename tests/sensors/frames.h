/* What each kind of device sends, written from its documents and apart from the drivers. In every
 * stream, sample `i` of the first channel is frames_value(i). */
#pragma once

#include <glib.h>

/* Appends the frame that holds sample `index`. */
typedef void (*FrameFunc)(GByteArray *out, guint index);

gint32 frames_value(guint index);
/* Lines of the Myaku protocol, separated by "|" and without their CRC. */
void frames_add_lines(GByteArray *out, const char *format, ...) G_GNUC_PRINTF(2, 3);

#define FRAMES_MYAKU_DESCRIPTION                                                                   \
  "SENSOR 1 wrist-01|CHANNEL 0 ecg 250 0 1023 mV 0.0029|CHANNEL 1 ppg 125 0 4095 count 1|"         \
  "CONTROL led 1 255 50"

void frames_myaku(GByteArray *out, guint index);
void frames_lines(GByteArray *out, guint index);
void frames_healthypi_4(GByteArray *out, guint index);
void frames_healthypi_5(GByteArray *out, guint index);
void frames_bitalino(GByteArray *out, guint index);
void frames_bci(GByteArray *out, guint index);
void frames_contec(GByteArray *out, guint index);
/* `count` samples of ECG, from `index` on, stamped as if taken at this rate. */
void frames_polar(GByteArray *out, guint index, guint count, double rate_hz);
