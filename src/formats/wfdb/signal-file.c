#include "formats/wfdb/signal-file.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/bytes.h"
#include "formats/packing.h"

/* Small enough to stay in the processor's cache. */
#define BLOCK_SAMPLES 16384
/* Every packing fills whole bytes with this many frames. */
#define FRAME_MULTIPLE 6

typedef struct {
  const MyakuWfdbSignal *signal;
  guint position; /* of its first sample in a frame */
  int channel;    /* -1 for none */
  guint32 sum;
  guint32 level; /* where the file holds differences */
} Track;

struct _MyakuWfdbSignalFile {
  char *path;
  const MyakuPacking *packing;
  Track *tracks;
  guint n_tracks;
  guint frame_samples;
  gint64 max_skew;
  gint64 first_frame;
  gint64 n_frames;
  gboolean whole; /* it holds all that the checksums cover */
  gint64 next_frame;

  /* Only while the file is being decoded: a record may have thousands. */
  MyakuBytes *bytes;
  guint8 *packed;
  gint32 *frames;
  gint32 *samples;
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuWfdbSignalFile, myaku_wfdb_signal_file_free)

static gboolean
count_frames(MyakuWfdbSignalFile *self, gint64 stated, GError **error)
{
  g_autoptr(MyakuBytes) bytes = myaku_bytes_open(self->path, error);

  if (!bytes)
    return FALSE;

  gint64 size = MAX(bytes->size - self->tracks[0].signal->byte_offset, 0);
  gint64 held =
      size * self->packing->group_samples / self->packing->group_bytes / self->frame_samples;

  self->n_frames = stated > 0 ? MIN(stated, held) : held;
  self->whole = stated > 0 && held >= stated;
  return self->n_frames > 0 ||
         myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The file is cut off and holds no samples"));
}

MyakuWfdbSignalFile *
myaku_wfdb_signal_file_new(const char *folder, const MyakuWfdbSignal *signals, guint n_signals,
                           gint64 first_frame, gint64 n_frames, GError **error)
{
  g_autoptr(MyakuWfdbSignalFile) self = g_new0(MyakuWfdbSignalFile, 1);
  /* A header from elsewhere must not make us read a file outside its folder. */
  g_autofree char *name = g_path_get_basename(signals[0].file_name);

  self->path = g_build_filename(folder, name, NULL);
  self->packing = myaku_packing_find(signals[0].format);
  self->first_frame = first_frame;
  self->tracks = g_new0(Track, n_signals);
  self->n_tracks = n_signals;
  for (guint i = 0; i < n_signals; i++) {
    if (!self->packing || signals[i].format != signals[0].format) {
      myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED, _("WFDB format %u is not supported"),
                      signals[i].format);
      return NULL;
    }
    self->tracks[i] = (Track){&signals[i], self->frame_samples, -1, 0, signals[i].first_value};
    self->frame_samples += signals[i].per_frame;
    self->max_skew = MAX(self->max_skew, signals[i].skew);
  }
  if (count_frames(self, n_frames, error))
    return g_steal_pointer(&self);
  myaku_file_name_in_error(error, self->path);
  return NULL;
}

static void
release_buffers(MyakuWfdbSignalFile *self)
{
  g_clear_pointer(&self->bytes, myaku_bytes_close);
  g_clear_pointer(&self->packed, g_free);
  g_clear_pointer(&self->frames, g_free);
  g_clear_pointer(&self->samples, g_free);
}

void
myaku_wfdb_signal_file_free(MyakuWfdbSignalFile *self)
{
  release_buffers(self);
  g_free(self->tracks);
  g_free(self->path);
  g_free(self);
}

gint64
myaku_wfdb_signal_file_count_frames(const MyakuWfdbSignalFile *self)
{
  return self->n_frames;
}

void
myaku_wfdb_signal_file_route(MyakuWfdbSignalFile *self, guint signal, guint channel)
{
  self->tracks[signal].channel = (int)channel;
}

gint64
myaku_wfdb_signal_file_get_horizon(const MyakuWfdbSignalFile *self)
{
  if (self->next_frame == self->n_frames)
    return G_MAXINT64;
  return self->first_frame + MAX(self->next_frame - self->max_skew, 0);
}

static gsize
block_frames(const MyakuWfdbSignalFile *self)
{
  return (BLOCK_SAMPLES / (self->frame_samples * FRAME_MULTIPLE) + 1) * FRAME_MULTIPLE;
}

static gboolean
begin_decoding(MyakuWfdbSignalFile *self, GError **error)
{
  gsize n_samples = block_frames(self) * self->frame_samples;

  self->bytes = myaku_bytes_open(self->path, error);
  if (!self->bytes)
    return FALSE;
  self->packed = g_malloc0_n(n_samples / self->packing->group_samples, self->packing->group_bytes);
  self->frames = g_new(gint32, n_samples);
  self->samples = g_new(gint32, n_samples);
  return TRUE;
}

static gboolean
unpack_block(MyakuWfdbSignalFile *self, gsize n_frames, GError **error)
{
  const MyakuPacking *packing = self->packing;
  gsize n_samples = n_frames * self->frame_samples;
  gsize n_groups = (n_samples + packing->group_samples - 1) / packing->group_samples;
  /* The last group of a file may be stored only in part. */
  gsize length = (n_samples * packing->group_bytes - 1) / packing->group_samples + 1;
  gint64 first_group = self->next_frame * self->frame_samples / packing->group_samples;
  gint64 offset = self->tracks[0].signal->byte_offset + first_group * packing->group_bytes;

  length = MAX(length, MIN(n_groups * packing->group_bytes, (gsize)(self->bytes->size - offset)));
  if (!myaku_bytes_read_all(self->bytes, offset, self->packed, length, error))
    return FALSE;
  packing->unpack(self->packed, n_groups, self->frames);
  return TRUE;
}

/* Picks one signal out of the frames, and returns whether any sample is missing. */
static gboolean
gather(MyakuWfdbSignalFile *self, Track *track, gsize n_frames, gint32 missing)
{
  guint per_frame = track->signal->per_frame;
  gsize stride = self->frame_samples;
  gint32 *samples = self->samples;
  gboolean has_gaps = FALSE;
  guint32 sum = 0;

  for (guint k = 0; k < per_frame; k++) {
    const gint32 *from = self->frames + track->position + k;
    gint32 *to = samples + k;

#pragma GCC unroll 4
    for (gsize i = 0; i < n_frames; i++)
      to[i * per_frame] = from[i * stride];
  }
#pragma omp simd reduction(+ : sum) reduction(| : has_gaps)
  for (gsize i = 0; i < n_frames * per_frame; i++) {
    sum += (guint32)samples[i];
    has_gaps |= samples[i] == missing;
  }
  if (!self->packing->differences)
    track->sum += sum;
  return has_gaps;
}

static void
add_up_differences(Track *track, gint32 *samples, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    track->level += (guint32)samples[i];
    track->sum += track->level;
    samples[i] = (gint32)track->level;
  }
}

static void
push_run(MyakuFileSource *source, const Track *track, gint64 index, gint32 *samples, gsize count)
{
  const MyakuChannel *channel = &myaku_file_source_get_draft(source)->channels[track->channel];
  const MyakuWfdbSignal *signal = track->signal;

  /* Each segment of a record has a gain of its own. */
  if (channel->scale != 1 / signal->gain || channel->baseline != signal->baseline) {
    for (gsize i = 0; i < count; i++) {
      double physical = (samples[i] - signal->baseline) / signal->gain;
      double sample = physical / channel->scale + channel->baseline;

      samples[i] = (gint32)lround(fmax(fmin(sample, G_MAXINT32), G_MININT32));
    }
  }
  myaku_file_source_push(source, track->channel, index, samples, count);
}

static void
push_track(MyakuWfdbSignalFile *self, MyakuFileSource *source, Track *track, gsize n_frames)
{
  gint32 missing = (gint32) - (G_GINT64_CONSTANT(1) << (self->packing->bits - 1));
  gboolean has_gaps = gather(self, track, n_frames, missing);
  guint per_frame = track->signal->per_frame;
  gsize count = n_frames * per_frame;
  gint64 frame = self->next_frame - track->signal->skew;
  gint64 index = (self->first_frame + frame) * per_frame;
  gsize start = frame < 0 ? (gsize)-frame * per_frame : 0;

  if (self->packing->differences)
    add_up_differences(track, self->samples, count);
  while (start < count) {
    gsize end = has_gaps ? start : count;

    while (end < count && self->samples[end] != missing)
      end++;
    push_run(source, track, index + (gint64)start, self->samples + start, end - start);
    start = end + 1;
  }
}

gboolean
myaku_wfdb_signal_file_decode(MyakuWfdbSignalFile *self, MyakuFileSource *source, GError **error)
{
  gsize n_frames = MIN(block_frames(self), (gsize)(self->n_frames - self->next_frame));
  gboolean is_last = self->next_frame + (gint64)n_frames == self->n_frames;

  if ((!self->bytes && !begin_decoding(self, error)) || !unpack_block(self, n_frames, error))
    return FALSE;
  for (Track *track = self->tracks; track < self->tracks + self->n_tracks; track++) {
    const MyakuWfdbSignal *signal = track->signal;

    if (track->channel < 0 || myaku_source_skips_channel(MYAKU_SOURCE(source), track->channel))
      continue;
    push_track(self, source, track, n_frames);
    if (is_last && self->whole && signal->has_checksum && signal->skew == 0 &&
        (guint16)track->sum != signal->checksum)
      myaku_source_warn(MYAKU_SOURCE(source),
                        _("The checksum of “%s” does not match: the file may be damaged"),
                        signal->name);
  }
  self->next_frame += (gint64)n_frames;
  if (is_last)
    release_buffers(self);
  return TRUE;
}
