#include "store/waveforms.h"

#include <math.h>

#include "store/internal/blocks.h"
#include "store/internal/shared.h"
#include "store/recordings.h"

/* Samples are cached in pages. Together these hold all that 4096 columns draw from samples. */
#define PAGE_LENGTH MYAKU_MAX_BLOCK_LENGTH
#define N_PAGES 65

typedef struct {
  gint64 index;   /* of its first sample; -1 while it holds none */
  double *values; /* NAN in gaps */
} Page;

typedef struct {
  Page pages[N_PAGES];
  GArray *outline; /* NULL until it is needed */
} Lane;

struct _MyakuWaveforms {
  MyakuStore *store;
  gint64 recording_id;
  MyakuSetup *setup;
  Lane *lanes;
};

typedef struct {
  double low;
  double high;
} Range;

MyakuWaveforms *
myaku_store_open_waveforms(MyakuStore *self, gint64 recording_id, GError **error)
{
  MyakuSetup *setup = myaku_store_get_setup(self, recording_id, error);

  if (!setup)
    return NULL;

  MyakuWaveforms *waveforms = g_new0(MyakuWaveforms, 1);

  waveforms->store = g_object_ref(self);
  waveforms->recording_id = recording_id;
  waveforms->setup = setup;
  waveforms->lanes = g_new0(Lane, setup->n_channels);
  return waveforms;
}

void
myaku_waveforms_free(MyakuWaveforms *self)
{
  for (guint channel = 0; channel < self->setup->n_channels; channel++) {
    for (guint i = 0; i < N_PAGES; i++)
      g_free(self->lanes[channel].pages[i].values);
    g_clear_pointer(&self->lanes[channel].outline, g_array_unref);
  }
  g_free(self->lanes);
  myaku_setup_unref(self->setup);
  g_object_unref(self->store);
  g_free(self);
}

MyakuSetup *
myaku_waveforms_get_setup(MyakuWaveforms *self)
{
  return self->setup;
}

static gboolean
load_page(MyakuWaveforms *self, guint number, gint64 first, double *values, GError **error)
{
  const MyakuChannel *channel = &self->setup->channels[number];
  gint64 end = MIN(first + PAGE_LENGTH, channel->n_samples);
  g_autofree gint32 *buffer = g_new(gint32, MYAKU_MAX_BLOCK_LENGTH);
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self->store);

  for (guint i = 0; i < PAGE_LENGTH; i++)
    values[i] = NAN;
  for (gint64 index = first; index < end;) {
    MyakuSamples block = myaku_blocks_read(sql, self->recording_id, number, index, buffer);
    gint64 block_end = MIN(end, block.index + (gint64)block.count);

    if (block.count == 0)
      break;
    for (index = MAX(index, block.index); index < block_end; index++)
      values[index - first] = myaku_channel_physical(channel, buffer[index - block.index]);
  }
  return myaku_transaction_commit(sql, error);
}

/* The samples from `index` on, as many as lie in one page; NULL on failure. */
static const double *
peek(MyakuWaveforms *self, guint channel, gint64 index, gint64 *count, GError **error)
{
  gint64 first = index - index % PAGE_LENGTH;
  Page *page = &self->lanes[channel].pages[index / PAGE_LENGTH % N_PAGES];

  if (!page->values || page->index != first) {
    if (!page->values)
      page->values = g_new(double, PAGE_LENGTH);
    page->index = -1;
    if (!load_page(self, channel, first, page->values, error))
      return NULL;
    page->index = first;
  }
  *count = MIN(*count, first + PAGE_LENGTH - index);
  return page->values + (index - first);
}

gboolean
myaku_waveforms_read(MyakuWaveforms *self, guint channel, gint64 index, double *values, gsize count,
                     GError **error)
{
  g_return_val_if_fail(channel < self->setup->n_channels, FALSE);

  gint64 end = MIN(index + (gint64)count, self->setup->channels[channel].n_samples);

  for (gsize i = 0; i < count; i++)
    values[i] = NAN;
  for (gint64 at = MAX(index, 0); at < end;) {
    gint64 length = end - at;
    const double *samples = peek(self, channel, at, &length, error);

    if (!samples)
      return FALSE;
    memcpy(values + (at - index), samples, (gsize)length * sizeof *values);
    at += length;
  }
  return TRUE;
}

/* NAN changes nothing. */
static inline void
widen(Range *range, double value)
{
  range->low = value < range->low ? value : range->low;
  range->high = value > range->high ? value : range->high;
}

static gboolean
scan_samples(MyakuWaveforms *self, guint channel, gint64 index, gint64 end, Range *range,
             GError **error)
{
  while (index < end) {
    gint64 length = end - index;
    const double *samples = peek(self, channel, index, &length, error);

    if (!samples)
      return FALSE;
    for (gint64 i = 0; i < length; i++)
      widen(range, samples[i]);
    index += length;
  }
  return TRUE;
}

static gboolean
load_outline(MyakuWaveforms *self, guint channel, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self->store);
  g_autoptr(GArray) outline = myaku_blocks_read_outline(sql, self->recording_id, channel);

  if (!myaku_transaction_commit(sql, error))
    return FALSE;
  self->lanes[channel].outline = g_steal_pointer(&outline);
  return TRUE;
}

static guint
find_step(const GArray *outline, gint64 index)
{
  guint low = 0;
  guint high = outline->len;

  while (low < high) {
    guint middle = low + (high - low) / 2;

    if (g_array_index(outline, MyakuOutlineStep, middle).index < index)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static gboolean
scan_outline(MyakuWaveforms *self, guint channel, gint64 index, gint64 end, Range *range,
             GError **error)
{
  if (!self->lanes[channel].outline && !load_outline(self, channel, error))
    return FALSE;

  const GArray *outline = self->lanes[channel].outline;

  for (guint i = find_step(outline, index); i < outline->len; i++) {
    const MyakuOutlineStep *step = &g_array_index(outline, MyakuOutlineStep, i);

    if (step->index >= end)
      break;
    widen(range, myaku_channel_physical(&self->setup->channels[channel], step->low));
    widen(range, myaku_channel_physical(&self->setup->channels[channel], step->high));
  }
  return TRUE;
}

gboolean
myaku_waveforms_read_envelope(MyakuWaveforms *self, guint channel, double from_s, double to_s,
                              double *lows, double *highs, gsize n_columns, GError **error)
{
  g_return_val_if_fail(channel < self->setup->n_channels, FALSE);
  g_return_val_if_fail(isfinite(from_s) && isfinite(to_s), FALSE);

  const MyakuChannel *form = &self->setup->channels[channel];
  double column_s = (to_s - from_s) / (double)n_columns;
  gboolean is_wide = column_s * form->rate_hz > MYAKU_OUTLINE_STEP;
  gint64 index = myaku_channel_index_at(form, from_s);

  for (gsize i = 0; i < n_columns; i++) {
    gint64 end =
        MIN(myaku_channel_index_at(form, from_s + (double)(i + 1) * column_s), form->n_samples);
    Range range = {INFINITY, -INFINITY};

    if (!(is_wide ? scan_outline : scan_samples)(self, channel, index, end, &range, error))
      return FALSE;
    lows[i] = range.low <= range.high ? range.low : NAN;
    highs[i] = range.low <= range.high ? range.high : NAN;
    index = end;
  }
  return TRUE;
}
