#include "formats/text/layout.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "dsp/statistics.h"
#include "formats/dates.h"
#include "formats/file-source.h"
#include "formats/labels.h"
#include "formats/text/rows.h"
#include "formats/text/shape.h"
#include "formats/text/timing.h"

/* The median beat interval of anybody: 240 to 24 a minute. */
#define MIN_INTERVAL_MS 250
#define MAX_INTERVAL_MS 2500
#define MIN_ROWS 8
/* Bluetooth straps count in 1/1024 s, which is too near a millisecond to tell from the values. */
#define STRAP_TICK_MS (1000.0 / 1024)

const double *
myaku_layout_get_values(const MyakuLayout *self, int column)
{
  return (const double *)self->samples[column]->data;
}

static gboolean
name_has(const MyakuLayout *self, guint column, const char *words)
{
  g_autofree char *folded = myaku_label_fold(self->grid->columns[column].name);

  return myaku_label_has(folded, words);
}

int
myaku_layout_find_column(const MyakuLayout *self, const char *words)
{
  for (guint i = 0; i < self->grid->n_columns; i++)
    if (name_has(self, i, words))
      return (int)i;
  return -1;
}

static void
read_samples(MyakuLayout *self)
{
  const MyakuGrid *grid = self->grid;
  g_autoptr(MyakuRows) rows = myaku_rows_new(grid);

  self->samples = g_new(GArray *, grid->n_columns);
  for (guint i = 0; i < grid->n_columns; i++)
    self->samples[i] = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint line = 0; line < grid->preview->len; line++) {
    gboolean is_row = myaku_rows_parse(rows, grid->preview->pdata[line]);

    for (guint i = 0; is_row && i < grid->n_columns; i++)
      if (!isnan(rows->cells[i].value))
        g_array_append_val(self->samples[i], rows->cells[i].value);
  }
}

static double
guess_interval_unit_ms(double median)
{
  if (median >= MIN_INTERVAL_MS && median <= MAX_INTERVAL_MS)
    return 1;
  return median * 1000 >= MIN_INTERVAL_MS && median * 1000 <= MAX_INTERVAL_MS ? 1000 : 0;
}

static double
find_interval_unit_ms(const MyakuLayout *self, int column)
{
  const MyakuColumn *form = &self->grid->columns[column];
  guint count = self->samples[column]->len;
  double median = count > 0 ? myaku_median(myaku_layout_get_values(self, column), count) : 0;
  double stated_ms = strstr(form->unit, "1024") || strstr(form->name, "1024")
                         ? STRAP_TICK_MS
                         : myaku_column_get_time_unit_s(form) * 1000;

  return guess_interval_unit_ms(median * stated_ms) == 1 ? stated_ms
                                                         : guess_interval_unit_ms(median);
}

/* Whether each value is the step that the time column takes. Sets that column's unit if so. */
static gboolean
adopt_steps_of_time(MyakuLayout *self, int column)
{
  guint count = self->samples[column]->len;
  double unit_ms = find_interval_unit_ms(self, column);
  double time_unit_ms =
      guess_interval_unit_ms(myaku_layout_find_trend(self, self->time_column).usual_step);
  const double *times = myaku_layout_get_values(self, self->time_column);
  const double *values = myaku_layout_get_values(self, column);
  guint n_equal = 0;

  for (guint i = 1; i < MIN(count, self->samples[self->time_column]->len); i++) {
    double step_ms = (times[i] - times[i - 1]) * time_unit_ms;

    n_equal +=
        fmin(fabs(step_ms - values[i] * unit_ms), fabs(step_ms - values[i - 1] * unit_ms)) < 2;
  }
  if (unit_ms == 0 || time_unit_ms == 0 || n_equal * 2 < count)
    return FALSE;
  self->time_unit_s = time_unit_ms / 1000;
  return TRUE;
}

static double
get_timed_rate_hz(const MyakuLayout *self)
{
  if (self->time_column < 0 || self->time_unit_s == 0)
    return 0;
  return 1 / (myaku_layout_find_trend(self, self->time_column).usual_step * self->time_unit_s);
}

static gboolean
holds_intervals(MyakuLayout *self, int column, const MyakuOpenOptions *options)
{
  const MyakuColumn *form = &self->grid->columns[column];
  g_autofree char *folded = myaku_label_fold(form->name);

  if (find_interval_unit_ms(self, column) == 0)
    return FALSE;
  if (self->time_column >= 0 && adopt_steps_of_time(self, column))
    return TRUE;
  if (myaku_label_names_intervals(folded))
    return get_timed_rate_hz(self) < MYAKU_MIN_WAVE_RATE_HZ || self->rate_hz > 0;
  if (!myaku_label_is_generic(form->name) && myaku_column_get_time_unit_s(form) == 0 &&
      self->grid->n_columns > 1)
    return FALSE;
  if (options->rate_hz > 0 || (!self->titles.mention_intervals && self->rate_hz > 0))
    return FALSE;
  return get_timed_rate_hz(self) < MYAKU_MIN_WAVE_RATE_HZ &&
         (self->titles.mention_intervals || myaku_column_get_time_unit_s(form) > 0 ||
          !myaku_shape_is_waveform(myaku_layout_get_values(self, column),
                                   self->samples[column]->len));
}

/* The column of intervals, or -1 if the table has a labelled wave or several unlabelled columns. */
static int
find_interval_column(MyakuLayout *self, const MyakuOpenOptions *options)
{
  int named = -1;
  int first = -1;
  guint n_signals = 0;

  for (int i = (int)self->grid->n_columns - 1; i >= 0; i--) {
    const MyakuColumn *column = &self->grid->columns[i];
    g_autofree char *folded = myaku_label_fold(column->name);

    if (!self->is_signal[i] || self->samples[i]->len == 0)
      continue;
    if (myaku_label_names_intervals(folded))
      named = i;
    else if (options->interval_unit_ms == 0 &&
             (column->role || myaku_label_get_role(column->name) != MYAKU_ROLE_OTHER))
      return -1;
    first = i;
    n_signals++;
  }

  int column = named >= 0 ? named : first;

  if (options->interval_unit_ms > 0 || column < 0)
    return column;
  return (named >= 0 || n_signals == 1) && holds_intervals(self, column, options) ? column : -1;
}

static gboolean
has_signals(const MyakuLayout *self)
{
  for (guint i = 0; i < self->grid->n_columns; i++)
    if (self->is_signal[i] && self->samples[i]->len > 0)
      return TRUE;
  return FALSE;
}

static gboolean
refuse_slow_values(GError **error)
{
  return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                         _("The file holds only occasional readings, such as a heart rate each "
                           "second: neither a waveform nor beat intervals"));
}

/* A column that only rises, and nothing else, lists the times of beats. */
static gboolean
choose_beat_times(MyakuLayout *self, const MyakuOpenOptions *options, GError **error)
{
  if (self->time_column < 0)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED, _("The table holds no signal"));

  double step = myaku_layout_find_trend(self, self->time_column).usual_step;
  double unit_ms = myaku_column_get_time_unit_s(&self->grid->columns[self->time_column]) * 1000;

  if (unit_ms == 0)
    unit_ms = self->rate_hz > 0 ? 1000 / self->rate_hz : options->interval_unit_ms;
  if (unit_ms == 0 && guess_interval_unit_ms(step) > 1)
    unit_ms = 1000;
  if (unit_ms == 0 && step > MYAKU_MIN_WAVE_RATE_HZ)
    return myaku_file_ask(options, MYAKU_QUESTION_RATE,
                          _("The file seems to list the positions of beats.\nGive --rate if they "
                            "are sample numbers, or --intervals ms if they are milliseconds"),
                          error);
  if (guess_interval_unit_ms(step * unit_ms) != 1 ||
      myaku_layout_find_trend(self, self->time_column).counts)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED, _("The table holds no signal"));
  self->content = MYAKU_CONTENT_BEAT_TIMES;
  self->beat_column = self->time_column;
  self->beat_unit_ms = unit_ms;
  self->time_unit_s = unit_ms / 1000;
  return TRUE;
}

static gboolean
holds_only_rates(const MyakuLayout *self)
{
  for (guint i = 0; i < self->grid->n_columns; i++) {
    g_autofree char *unit = myaku_label_fold(self->grid->columns[i].unit);

    if (self->is_signal[i] && !myaku_label_is(unit, "bpm|1 min|min") &&
        !name_has(self, i, "bpm|heart rate|pulse rate|herzfrequenz|spo2|心拍数|脈拍数"))
      return FALSE;
  }
  return TRUE;
}

static gboolean
choose_waveforms(MyakuLayout *self, const MyakuOpenOptions *options, GError **error)
{
  double timed_rate_hz = get_timed_rate_hz(self);
  int named_time = myaku_layout_find_column(self, MYAKU_TIME_WORDS);

  if (timed_rate_hz >= MYAKU_MIN_WAVE_RATE_HZ)
    return TRUE;
  if (named_time >= 0 && myaku_layout_find_trend(self, named_time).falls)
    return myaku_file_fail(
        error, MYAKU_ERROR_UNSUPPORTED,
        _("The time column runs backwards. Sort the rows with the oldest first"));
  if (holds_only_rates(self) || (timed_rate_hz > 0 && self->rate_hz == 0))
    return refuse_slow_values(error);
  if (self->rate_hz == 0 && self->grid->preview->len < MIN_ROWS)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file is not a recording: it holds too few rows of numbers"));
  self->time_column = -1;
  return self->rate_hz > 0 ||
         myaku_file_ask(options, MYAKU_QUESTION_RATE,
                        _("The file does not state its sampling rate.\nGive it with --rate; "
                          "for a list of beat intervals, give --intervals ms"),
                        error);
}

/* They may be one list in rows of ten, or ten people's. One column of the first would pass for a
 * list, with the wrong variability. */
static gboolean
has_rival_intervals(const MyakuLayout *self)
{
  double unit_ms = find_interval_unit_ms(self, self->beat_column);

  for (int i = 0; (guint)i < self->grid->n_columns; i++)
    if (i != self->beat_column && self->is_signal[i] && !*self->grid->columns[i].name &&
        unit_ms > 0 && find_interval_unit_ms(self, i) == unit_ms)
      return !*self->grid->columns[self->beat_column].name;
  return FALSE;
}

static gboolean
choose_content(MyakuLayout *self, const MyakuOpenOptions *options, GError **error)
{
  if (myaku_layout_find_column(self, MYAKU_SYSTOLIC_WORDS) >= 0 &&
      myaku_layout_find_column(self, MYAKU_DIASTOLIC_WORDS) >= 0 &&
      get_timed_rate_hz(self) < MYAKU_MIN_WAVE_RATE_HZ && self->rate_hz == 0)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file is a cuff diary, with neither a waveform nor beat "
                             "intervals. Import it as cuff readings"));
  if (!has_signals(self))
    return choose_beat_times(self, options, error);
  self->beat_column = find_interval_column(self, options);
  if (self->beat_column < 0)
    return choose_waveforms(self, options, error);
  if (has_rival_intervals(self))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("Several columns could hold the intervals. Save them as one column "
                             "or one row"));
  self->content = MYAKU_CONTENT_INTERVALS;
  self->beat_unit_ms = options->interval_unit_ms > 0
                           ? options->interval_unit_ms
                           : find_interval_unit_ms(self, self->beat_column);
  if (!(get_timed_rate_hz(self) > 0 && get_timed_rate_hz(self) < MYAKU_MIN_WAVE_RATE_HZ) ||
      myaku_layout_find_trend(self, self->time_column).counts)
    self->time_column = -1;
  return TRUE;
}

static void
find_start(MyakuLayout *self)
{
  for (guint i = 0; i < self->grid->n_columns && !self->titles.start_unix_s; i++) {
    MyakuDate date;

    if (self->grid->columns[i].kind == MYAKU_CELL_CLOCK &&
        myaku_date_parse(self->grid->columns[i].first_text, MYAKU_DATE_ORDER_UNKNOWN, &date, NULL))
      self->titles.start_unix_s = myaku_date_to_unix_s(&date);
  }
}

MyakuLayout *
myaku_layout_new(MyakuLines *lines, const MyakuOpenOptions *options, GError **error)
{
  MyakuGrid *grid = myaku_grid_new(lines, error);

  if (!grid)
    return NULL;

  g_autoptr(MyakuLayout) self = g_new0(MyakuLayout, 1);

  self->grid = grid;
  self->titles = myaku_titles_read(grid);
  self->rate_hz = self->titles.rate_hz > 0 ? self->titles.rate_hz : options->rate_hz;
  self->time_column = -1;
  read_samples(self);
  myaku_layout_find_time(self);
  find_start(self);
  return choose_content(self, options, error) ? g_steal_pointer(&self) : NULL;
}

void
myaku_layout_free(MyakuLayout *self)
{
  for (guint i = 0; i < self->grid->n_columns; i++)
    g_array_unref(self->samples[i]);
  g_free(self->samples);
  g_free(self->is_signal);
  myaku_grid_free(self->grid);
  g_free(self);
}
