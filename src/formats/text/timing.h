/* Finds the column that tells the time, and follows it. */
#pragma once

#include "formats/text/layout.h"

#define MYAKU_TIME_WORDS                                                                           \
  "time|timer|timestamp|timestamps|times|t|ts|elapsed|seconds|sec|secs|ms|millis|milliseconds|"    \
  "micros|epoch|zeit|zeitstempel|sekunden|時間|時刻|経過|秒|タイムスタンプ"
/* Anything slower is a series of readings or beats. */
#define MYAKU_MIN_WAVE_RATE_HZ 8

/* How a column's first values move. */
typedef struct {
  gboolean rises;  /* it hardly ever goes back, and mostly goes on */
  gboolean counts; /* by one */
  gboolean falls;
  double usual_step;
} MyakuTrend;

MyakuTrend myaku_layout_find_trend(const MyakuLayout *self, int column);
/* In seconds, the unit of time that a column's label states; 0 for none. */
double myaku_column_get_time_unit_s(const MyakuColumn *column);
/* Sets the layout's time column, its unit, and which of the other columns are signals. */
void myaku_layout_find_time(MyakuLayout *self);

/* Gives seconds since the first row, on past midnight. Begins as all zeros. */
typedef struct {
  gboolean started;
  double first;
  double last;
} MyakuStopwatch;

double myaku_stopwatch_read(MyakuStopwatch *self, const MyakuLayout *layout, double stamp);
