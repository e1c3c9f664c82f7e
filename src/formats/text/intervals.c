#include "formats/text/intervals.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/labels.h"
#include "formats/text/cells.h"
#include "formats/text/rows.h"
#include "formats/text/timing.h"

/* No heart beats faster; a longer interval is a pause in the recording. */
#define MIN_INTERVAL_MS 150
#define MAX_INTERVAL_MS 10000
/* A phone stamps intervals as they arrive, which may be this late without any being lost. */
#define MAX_LATENESS_S 3
/* Parts the intervals on either side of one whose length is not known. */
#define UNKNOWN_INTERVAL_S 1

typedef struct {
  MyakuFileSource *source;
  const MyakuLayout *layout;
  int flag_column; /* not 0 where the sensor distrusts the interval */
  int kind_column; /* a word for the beat that ends it */
  MyakuStopwatch stopwatch;
  double end_s;
  double first_end_s;
  long n_read;
  long n_refused;
} Reader;

static gboolean
is_doubtful(const Reader *self, const MyakuRows *rows)
{
  if (self->flag_column >= 0 && rows->cells[self->flag_column].value > 0)
    return TRUE;
  if (self->kind_column < 0)
    return FALSE;

  g_auto(GStrv) cells = myaku_cells_split(rows->line, self->layout->grid->separator);
  g_autofree char *kind = myaku_label_fold(
      (guint)self->kind_column < g_strv_length(cells) ? cells[self->kind_column] : "");

  return myaku_label_is(kind, "ectopic|doubtful|artifact|artefact|artefakt|v|a|s|pvc|pac|ves|sves");
}

static void
add_interval(Reader *self, const MyakuRows *rows, double interval_ms)
{
  if (interval_ms >= MIN_INTERVAL_MS && interval_ms <= MAX_INTERVAL_MS) {
    myaku_file_source_add_interval(self->source, self->end_s, interval_ms, is_doubtful(self, rows));
    self->n_read++;
  } else {
    self->n_refused += !isnan(interval_ms);
  }
}

static void
take_interval(Reader *self, const MyakuRows *rows)
{
  const MyakuLayout *layout = self->layout;
  double interval_ms = rows->cells[layout->beat_column].value * layout->beat_unit_ms;
  double stamp = layout->time_column >= 0 ? rows->cells[layout->time_column].value : NAN;

  if (interval_ms >= MIN_INTERVAL_MS && interval_ms <= MAX_INTERVAL_MS)
    self->end_s += interval_ms / 1000;
  else if (self->n_read > 0 && (!isnan(interval_ms) || isnan(stamp)))
    self->end_s += UNKNOWN_INTERVAL_S;
  else if (self->n_read > 0)
    self->end_s += MIN_INTERVAL_MS / 1000.0;
  if (!isnan(stamp)) {
    self->first_end_s = self->stopwatch.started ? self->first_end_s : self->end_s;

    double stamped_s = self->first_end_s + myaku_stopwatch_read(&self->stopwatch, layout, stamp);

    self->end_s = stamped_s > self->end_s + MAX_LATENESS_S ? stamped_s : self->end_s;
  }
  add_interval(self, rows, interval_ms);
}

static void
take_beat_time(Reader *self, const MyakuRows *rows)
{
  const MyakuLayout *layout = self->layout;
  double stamp = rows->cells[layout->beat_column].value;
  gboolean is_first = !self->stopwatch.started;
  double previous_s = self->end_s;

  if (isnan(stamp))
    return;
  /* Times from the start of a recording are kept; times of day start at 0. */
  if (is_first && stamp >= 0 && stamp * layout->time_unit_s < MAX_INTERVAL_MS / 1000.0)
    self->first_end_s = stamp * layout->time_unit_s;
  self->end_s =
      fmax(self->first_end_s + myaku_stopwatch_read(&self->stopwatch, layout, stamp), previous_s);
  if (!is_first)
    add_interval(self, rows, (self->end_s - previous_s) * 1000);
}

static MyakuIntervalKind
find_kind(const MyakuLayout *layout, const MyakuOpenOptions *options)
{
  g_autofree char *name = myaku_label_fold(layout->grid->columns[layout->beat_column].name);

  if (options->unlabelled_role == MYAKU_ROLE_PPG || myaku_label_has(name, "pp|ppi|pulse|puls|脈"))
    return MYAKU_INTERVALS_PULSE;
  return MYAKU_INTERVALS_ECG;
}

gboolean
myaku_text_read_intervals(MyakuFileSource *source, MyakuLines *lines, const MyakuLayout *layout,
                          const MyakuOpenOptions *options, GError **error)
{
  g_autoptr(MyakuRows) rows = myaku_rows_new(layout->grid);
  Reader self = {
      .source = source,
      .layout = layout,
      .flag_column = myaku_layout_find_column(layout, "blocker|artifact|artefact|artefakt|invalid"),
      .kind_column = myaku_layout_find_column(layout, "beat|kind|type|label|annotation|typ|種類"),
  };

  for (int i = 0; (guint)i < layout->grid->n_columns; i++)
    rows->wanted[i] &=
        i == layout->beat_column || i == layout->time_column || i == self.flag_column;
  while (myaku_rows_next(rows, lines) && self.end_s <= MYAKU_FILE_MAX_DURATION_S)
    (layout->content == MYAKU_CONTENT_INTERVALS ? take_interval : take_beat_time)(&self, rows);
  if (!myaku_lines_finish(lines, error))
    return FALSE;
  if (self.n_read <= self.n_refused)
    return myaku_file_fail(error, MYAKU_ERROR_INVALID,
                           _("The values are not beat intervals: most lie outside %d to %d ms"),
                           MIN_INTERVAL_MS, MAX_INTERVAL_MS);
  myaku_rows_warn(rows, MYAKU_SOURCE(source));
  if (self.n_refused > 0)
    myaku_source_warn(MYAKU_SOURCE(source),
                      ngettext("%ld interval lies outside %d to %d ms and was left out",
                               "%ld intervals lie outside %d to %d ms and were left out",
                               self.n_refused),
                      self.n_refused, MIN_INTERVAL_MS, MAX_INTERVAL_MS);
  myaku_file_source_get_draft(source)->intervals = find_kind(layout, options);
  return TRUE;
}
