/* Waveforms as CSV: a row for each moment at which some channel has a sample. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "report/ascii.h"
#include "report/tables/csv.h"
#include "report/writers.h"
#include "store/waveforms.h"

#define CHUNK_LENGTH 4096
#define MAX_DECIMALS 9
#define MAX_TIME_DECIMALS 6
#define SAME_TIME_S 1e-7

typedef struct {
  guint number;
  const MyakuChannel *channel;
  guint decimals;
  gint64 index; /* of the next sample to write */
  double chunk[CHUNK_LENGTH];
  double cell;
} Column;

typedef struct {
  MyakuWaveforms *waveforms;
  MyakuCsv *csv;
  Column *columns;
  guint n_columns;
  guint time_decimals;
} Table;

/* Enough decimals to write every multiple of the step exactly, or else to tell them well apart. */
static guint
decimals_for(double step)
{
  guint ample = (guint)CLAMP(ceil(-log10(fabs(step))) + 3, 0, MAX_DECIMALS);

  for (guint decimals = 0; decimals < ample; decimals++) {
    double units = fabs(step) * pow(10, decimals);

    if (fabs(units - round(units)) < 1e-9 * units)
      return decimals;
  }
  return ample;
}

static void
add_column(Table *self, const MyakuExportJob *job, guint number, const MyakuChannel *channel)
{
  Column *column = &self->columns[self->n_columns++];
  guint for_baseline = channel->baseline == round(channel->baseline) ? 0 : 3;

  column->number = number;
  column->channel = channel;
  column->decimals = MIN(MAX_DECIMALS, decimals_for(channel->scale) + for_baseline);
  self->time_decimals =
      MAX(self->time_decimals, MIN(MAX_TIME_DECIMALS, decimals_for(1 / channel->rate_hz)));
  if (fabs(channel->offset_s) * channel->rate_hz >= 1)
    myaku_export_warn(job, _("“%s” is offset by %.0f ms, which the time column does not show."),
                      channel->name, channel->offset_s * 1000);
}

static gboolean
write_headings(Table *self, MyakuOrigin origin, GError **error)
{
  myaku_csv_add_text(self->csv, "time [s]");
  for (guint i = 0; i < self->n_columns; i++) {
    const MyakuChannel *channel = self->columns[i].channel;
    g_autofree char *unit = myaku_to_ascii(channel->unit);
    g_autofree char *heading =
        myaku_csv_make_heading(channel->name, myaku_origin_get_tag(origin), unit);

    myaku_csv_add_text(self->csv, heading);
  }
  return myaku_csv_end_row(self->csv, error);
}

static double
next_time_s(const Column *column)
{
  return column->index < column->channel->n_samples
             ? (double)column->index / column->channel->rate_hz
             : INFINITY;
}

static gboolean
take_cell(Table *self, Column *column, double time_s, GError **error)
{
  column->cell = NAN;
  if (next_time_s(column) > time_s + SAME_TIME_S)
    return TRUE;
  if (column->index % CHUNK_LENGTH == 0 &&
      !myaku_waveforms_read(self->waveforms, column->number, column->index, column->chunk,
                            CHUNK_LENGTH, error))
    return FALSE;
  column->cell = column->chunk[column->index++ % CHUNK_LENGTH];
  return TRUE;
}

/* A moment at which every channel has a gap gets no row. */
static gboolean
write_row(Table *self, double time_s, GError **error)
{
  gboolean any = FALSE;

  for (guint i = 0; i < self->n_columns; i++) {
    if (!take_cell(self, &self->columns[i], time_s, error))
      return FALSE;
    any |= !isnan(self->columns[i].cell);
  }
  if (!any)
    return TRUE;
  myaku_csv_add_number(self->csv, time_s, self->time_decimals);
  for (guint i = 0; i < self->n_columns; i++)
    myaku_csv_add_number(self->csv, self->columns[i].cell, self->columns[i].decimals);
  return myaku_csv_end_row(self->csv, error);
}

static gboolean
write_rows(Table *self, const MyakuExportJob *job, GError **error)
{
  for (guint64 row = 0;; row++) {
    double time_s = INFINITY;

    for (guint i = 0; i < self->n_columns; i++)
      time_s = MIN(time_s, next_time_s(&self->columns[i]));
    if (isinf(time_s))
      return myaku_csv_finish(self->csv, error);
    if (!write_row(self, time_s, error))
      return FALSE;
    if (row % CHUNK_LENGTH == 0 &&
        !myaku_progress_update(job->options->progress, time_s / job->subject->recording->duration_s,
                               error))
      return FALSE;
  }
}

gboolean
myaku_write_waveform_table(const MyakuExportJob *job, GError **error)
{
  g_autoptr(MyakuWaveforms) waveforms =
      myaku_store_open_waveforms(job->subject->store, job->subject->recording->id, error);

  if (!waveforms)
    return FALSE;

  const MyakuSetup *setup = myaku_waveforms_get_setup(waveforms);
  g_autofree Column *columns = g_new0(Column, setup->n_channels);
  Table table = {.waveforms = waveforms, .columns = columns};
  gboolean ascii = TRUE;

  for (guint i = 0; i < setup->n_channels; i++) {
    add_column(&table, job, i, &setup->channels[i]);
    ascii &= g_str_is_ascii(setup->channels[i].name);
  }

  g_autoptr(MyakuCsv) csv = table.csv = myaku_csv_new(job->file, !ascii);

  return write_headings(&table, setup->origin, error) && write_rows(&table, job, error);
}
