/* Gives the monitor's screen the largest numerals with which all of it stays in sight. */
#pragma once

#include <gtk/gtk.h>

#define MYAKU_N_NUMERAL_SIZES 3

/* All zeros, with `screen` set, is ready. */
typedef struct {
  GtkScrolledWindow *screen;
  guint idle;
  gsize size;
  int line_px;
  /* It depends on lanes, font and language, so each size's is learnt when it overflows. */
  double needed_height_px[MYAKU_N_NUMERAL_SIZES];
} MyakuNumerals;

void myaku_numerals_clear(MyakuNumerals *self);
/* Call it when the screen or its content has changed size. */
void myaku_numerals_queue_fit(MyakuNumerals *self);
/* The screen has other lanes now, so larger numerals may fit. */
void myaku_numerals_start_over(MyakuNumerals *self);
