/* What the standard Bluetooth health services share. */
#pragma once

#include "sensors/drivers/framing.h"

#define MYAKU_UUID_HEART_RATE MYAKU_UUID("2a37")
#define MYAKU_UUID_SPOT_CHECK MYAKU_UUID("2a5e")
#define MYAKU_WIDE_RATE_FLAG 0x01
#define MYAKU_DATE_TIME_SIZE 7

/* Reads a value's fields in turn. Past its end all read as 0, and it is marked as cut off. */
typedef struct {
  const guint8 *bytes;
  gsize size;
  gboolean is_cut_off;
} MyakuFields;

/* A little-endian integer of up to four bytes. */
guint32 myaku_fields_take(MyakuFields *self, guint size);
void myaku_fields_skip(MyakuFields *self, gsize size);
/* NAN for the five values that are no numbers. */
double myaku_fields_take_sfloat(MyakuFields *self);
/* Taken as local time; 0 if the device does not know the date. */
gint64 myaku_fields_take_date_time(MyakuFields *self);

/* The sample clock of a device that sends only numbers: the time of their arrival. All zeros is a
 * clock that has not begun. */
typedef struct {
  gboolean has_begun;
  double arrived_s;
  double time_s;
} MyakuArrivalClock;

/* Moves the clock on to the bytes at hand, and returns its time. */
double myaku_arrival_clock_advance(MyakuArrivalClock *self, const MyakuDecoder *decoder);
