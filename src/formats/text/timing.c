#include "formats/text/timing.h"

#include <math.h>

#include "dsp/statistics.h"
#include "formats/labels.h"

#define COUNTER_WORDS "index|idx|n|no|nr|nseq|seq|counter|count|sample|samples|nummer|番号|サンプル"
#define HOUR_S 3600
/* Less than 1000 times the lowest rate, so only one unit of time gives a rate between them. */
#define MAX_GUESSED_RATE_HZ 5000
#define MIN_RISING_ROWS 8
/* Milliseconds since 1970 also count by one at 1 kHz, but no counter gets this far. */
#define MAX_COUNT 1e12

/* How well a column tells the time. */
typedef enum {
  RANK_SIGNAL,
  RANK_USELESS, /* no signal, but no time either */
  RANK_COUNTER,
  RANK_COARSE,
  RANK_RISING,
  RANK_NAMED,
} Rank;

MyakuTrend
myaku_layout_find_trend(const MyakuLayout *self, int column)
{
  const double *values = myaku_layout_get_values(self, column);
  guint count = self->samples[column]->len;
  g_autofree double *steps = g_new(double, count + 1);
  guint n_up = 0;
  guint n_down = 0;
  guint n_ones = 0;

  for (guint i = 1; i < count; i++) {
    steps[n_up] = values[i] - values[i - 1];
    n_down += steps[n_up] < 0;
    n_ones += steps[n_up] == 1;
    n_up += steps[n_up] > 0;
  }
  if (n_up == 0)
    return (MyakuTrend){.falls = n_down * 2 > count};
  return (MyakuTrend){
      .rises = n_down * 100 <= count && n_up * 2 >= count - 1,
      .counts = n_ones * 10 >= (count - 1) * 9,
      /* Stamps that a packet's samples share advance seldom, by the whole packet. */
      .usual_step =
          myaku_median(steps, n_up) * (n_down * 10 > n_up ? 0 : (double)n_up / (count - 1)),
  };
}

double
myaku_column_get_time_unit_s(const MyakuColumn *column)
{
  static const struct {
    const char *words;
    double seconds;
  } units[] = {
      {"ns|nanoseconds", 1e-9},
      {"us|μs|micros|microseconds|マイクロ秒", 1e-6},
      {"ms|msec|millis|milliseconds|millisekunden|ミリ秒", 1e-3},
      {"s|sec|secs|seconds|sek|sekunden|秒", 1},
      {"min|minutes|minuten", 60},
  };
  g_autofree char *label = g_strjoin(" ", column->name, column->unit, NULL);
  g_autofree char *folded = myaku_label_fold(label);

  if (column->kind == MYAKU_CELL_CLOCK)
    return 1;
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (myaku_label_has(folded, units[i].words))
      return units[i].seconds;
  return 0;
}

/* 0 if the column's steps do not tell. A step of exactly 1 may be a millisecond or a count. */
static double
find_time_unit_s(const MyakuLayout *self, int column, const MyakuTrend *trend)
{
  double unit_s = myaku_column_get_time_unit_s(&self->grid->columns[column]);

  if (unit_s > 0)
    return unit_s;
  if (trend->counts && myaku_layout_get_values(self, column)[0] < MAX_COUNT)
    return self->rate_hz > 0 ? 1 / self->rate_hz : 0;
  for (int exponent = 0; exponent <= 9; exponent += 3) {
    double rate_hz = pow(10, exponent) / trend->usual_step;

    if (rate_hz >= MYAKU_MIN_WAVE_RATE_HZ && rate_hz <= MAX_GUESSED_RATE_HZ)
      return pow(10, -exponent);
  }
  return 0;
}

static Rank
rank_time_column(const MyakuLayout *self, int column, const MyakuTrend *trend)
{
  const MyakuColumn *form = &self->grid->columns[column];
  g_autofree char *folded = myaku_label_fold(form->name);
  gboolean named =
      myaku_label_has(folded, MYAKU_TIME_WORDS) && !myaku_label_names_intervals(folded);
  gboolean is_long = self->samples[column]->len >= MIN_RISING_ROWS;
  gboolean is_edge = column == 0 || ((guint)column + 1 == self->grid->n_columns &&
                                     myaku_label_is_generic(form->name));

  if (myaku_label_get_role(form->name) != MYAKU_ROLE_OTHER)
    return RANK_SIGNAL;
  if (form->kind == MYAKU_CELL_CLOCK)
    return trend->usual_step > 0 ? RANK_COARSE : RANK_USELESS;
  if (trend->counts && !named && (is_long || myaku_label_has(folded, COUNTER_WORDS)))
    return trend->rises ? RANK_COUNTER : RANK_USELESS;
  if (trend->rises && (named || (is_long && is_edge)))
    return named ? RANK_NAMED : RANK_RISING;
  if (named && trend->usual_step > 0)
    return RANK_COARSE;
  if (named && (!*form->unit || myaku_column_get_time_unit_s(form) > 0) &&
      self->grid->n_columns > 1)
    return RANK_USELESS;
  return RANK_SIGNAL;
}

void
myaku_layout_find_time(MyakuLayout *self)
{
  Rank best_rank = RANK_USELESS;

  self->is_signal = g_new0(gboolean, self->grid->n_columns);
  for (int i = 0; (guint)i < self->grid->n_columns; i++) {
    const MyakuColumn *column = &self->grid->columns[i];
    MyakuTrend trend = myaku_layout_find_trend(self, i);
    Rank rank = rank_time_column(self, i, &trend);

    self->is_signal[i] = rank == RANK_SIGNAL && column->kind != MYAKU_CELL_TEXT &&
                         (column->kind != MYAKU_CELL_EMPTY || *column->name);
    if (rank > best_rank) {
      best_rank = rank;
      self->time_column = i;
      self->time_unit_s = find_time_unit_s(self, i, &trend);
    }
  }
}

double
myaku_stopwatch_read(MyakuStopwatch *self, const MyakuLayout *layout, double stamp)
{
  if (!self->started)
    *self = (MyakuStopwatch){TRUE, stamp, stamp};
  /* A clock goes back by whole hours: at midnight, after noon, or when summer time ends. */
  if (self->last - stamp > HOUR_S / 2.0 &&
      layout->grid->columns[layout->time_column].kind == MYAKU_CELL_CLOCK)
    self->first -= round((self->last - stamp) / HOUR_S) * HOUR_S;
  self->last = stamp;
  return (stamp - self->first) * layout->time_unit_s;
}
