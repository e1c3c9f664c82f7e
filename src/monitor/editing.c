#include "monitor/editing.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* 400 beats a minute: no heart is faster. */
#define SHORTEST_INTERVAL_S 0.15

typedef struct {
  GArray *beats;
  GArray *noise;
  gboolean beats_edited;
} Track;

/* What a track was, or would be, on the other side of one step. Taking the step exchanges the two,
 * so undo and redo are the same act, and a step costs only the beats that it touches. */
typedef struct {
  MyakuSignal signal;
  double time_s;
  guint index;
  guint n_replaced;
  Track other; /* its beats replace `n_replaced` at `index`; its noise, if any, the whole list */
} Step;

struct _MyakuEditing {
  gint64 recording_id;
  Track tracks[MYAKU_N_BEAT_SIGNALS];
  GArray *detected[MYAKU_N_BEAT_SIGNALS];
  GArray *steps;
  guint n_taken;
};

struct _MyakuCorrections {
  gint64 recording_id;
  Track tracks[MYAKU_N_BEAT_SIGNALS]; /* with no beats where they are as detected */
};

static void
track_clear(Track *track)
{
  g_clear_pointer(&track->beats, g_array_unref);
  g_clear_pointer(&track->noise, g_array_unref);
}

static void
step_clear(gpointer step)
{
  track_clear(&((Step *)step)->other);
}

static GArray *
copy_beats(const GArray *beats, guint index, guint count)
{
  return count > 0 ? g_array_append_vals(myaku_beats_new(), myaku_beats_at(beats, index), count)
                   : myaku_beats_new();
}

static GArray *
noise_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(MyakuNoiseSpan));
}

static gboolean
load_track(MyakuEditing *self, MyakuStore *store, MyakuSignal signal, GError **error)
{
  Track *track = &self->tracks[signal];
  GArray **detected = &self->detected[signal];
  gint64 id = self->recording_id;

  if (!myaku_store_get_beats(store, id, signal, MYAKU_BEATS_DETECTED, detected, error) ||
      !myaku_store_get_beats(store, id, signal, MYAKU_BEATS_EDITED, &track->beats, error))
    return FALSE;
  if (!*detected)
    *detected = myaku_beats_new();
  track->beats_edited = track->beats != NULL;
  if (!track->beats)
    track->beats = copy_beats(*detected, 0, (*detected)->len);
  track->noise = myaku_store_get_noise(store, id, signal, error);
  return track->noise != NULL;
}

MyakuEditing *
myaku_editing_new(MyakuStore *store, gint64 recording_id, GError **error)
{
  g_autoptr(MyakuEditing) self = g_new0(MyakuEditing, 1);

  self->recording_id = recording_id;
  self->steps = g_array_new(FALSE, FALSE, sizeof(Step));
  g_array_set_clear_func(self->steps, step_clear);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    if (!load_track(self, store, signal, error))
      return NULL;
  return g_steal_pointer(&self);
}

void
myaku_editing_free(MyakuEditing *self)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    track_clear(&self->tracks[signal]);
    g_clear_pointer(&self->detected[signal], g_array_unref);
  }
  g_array_unref(self->steps);
  g_free(self);
}

const GArray *
myaku_editing_get_beats(const MyakuEditing *self, MyakuSignal signal)
{
  return self->tracks[signal].beats;
}

const GArray *
myaku_editing_get_noise(const MyakuEditing *self, MyakuSignal signal)
{
  return self->tracks[signal].noise;
}

gboolean
myaku_editing_is_edited(const MyakuEditing *self, MyakuSignal signal)
{
  return self->tracks[signal].beats_edited || self->tracks[signal].noise->len > 0;
}

const MyakuNoiseSpan *
myaku_editing_find_noise(const MyakuEditing *self, MyakuSignal signal, double time_s)
{
  const GArray *noise = self->tracks[signal].noise;

  for (guint i = 0; i < noise->len; i++) {
    const MyakuNoiseSpan *span = &g_array_index(noise, MyakuNoiseSpan, i);

    if (time_s >= span->from_s && time_s <= span->to_s)
      return span;
  }
  return NULL;
}

gboolean
myaku_editing_find_beat(const MyakuEditing *self, MyakuSignal signal, double time_s, double reach_s,
                        guint *index)
{
  const GArray *beats = self->tracks[signal].beats;
  guint next = myaku_beats_find(beats, time_s);
  double ahead_s = next < beats->len ? myaku_beats_at(beats, next)->time_s - time_s : INFINITY;
  double behind_s = next > 0 ? time_s - myaku_beats_at(beats, next - 1)->time_s : INFINITY;

  *index = behind_s < ahead_s ? next - 1 : next;
  return beats->len > 0 && fmin(ahead_s, behind_s) <= reach_s;
}

static void
exchange(MyakuEditing *self, Step *step)
{
  Track *track = &self->tracks[step->signal];
  g_autoptr(GArray) incoming = step->other.beats;
  Track was = {copy_beats(track->beats, step->index, step->n_replaced), NULL, track->beats_edited};

  g_array_remove_range(track->beats, step->index, step->n_replaced);
  g_array_insert_vals(track->beats, step->index, incoming->data, incoming->len);
  track->beats_edited = step->other.beats_edited;
  if (step->other.noise) {
    was.noise = track->noise;
    track->noise = step->other.noise;
  }
  step->n_replaced = incoming->len;
  step->other = was;
}

static void
take_step(MyakuEditing *self, Step step)
{
  exchange(self, &step);
  g_array_set_size(self->steps, self->n_taken++);
  g_array_append_val(self->steps, step);
}

gboolean
myaku_editing_add_beat(MyakuEditing *self, MyakuSignal signal, double time_s, GError **error)
{
  const GArray *beats = self->tracks[signal].beats;
  guint index = myaku_beats_find(beats, time_s), nearest;
  MyakuBeat beat = {0};

  if (myaku_editing_find_beat(self, signal, time_s, SHORTEST_INTERVAL_S, &nearest)) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("There is a beat here already"));
    return FALSE;
  }
  /* Timed like its neighbour, or the two intervals would be off by the pulse's rise. */
  if (beats->len > 0)
    beat = *myaku_beats_at(beats, nearest);
  beat.time_s = time_s;
  beat.kind = MYAKU_BEAT_NORMAL;
  beat.quality = 1;
  /* Within a gap, more beats may still be missing on either side. */
  beat.after_gap = index > 0 && index < beats->len && myaku_beats_at(beats, index)->after_gap;
  take_step(
      self,
      (Step){signal, time_s, index, 0, {g_array_append_val(myaku_beats_new(), beat), NULL, TRUE}});
  return TRUE;
}

void
myaku_editing_remove_beat(MyakuEditing *self, MyakuSignal signal, guint index)
{
  const GArray *beats = self->tracks[signal].beats;

  g_return_if_fail(index < beats->len);

  const MyakuBeat *beat = myaku_beats_at(beats, index);
  GArray *next = copy_beats(beats, index + 1, index + 1 < beats->len ? 1 : 0);

  if (next->len > 0)
    myaku_beats_at(next, 0)->after_gap |= beat->after_gap;
  take_step(self, (Step){signal, beat->time_s, index, 1 + next->len, {next, NULL, TRUE}});
}

void
myaku_editing_label_beat(MyakuEditing *self, MyakuSignal signal, guint index, MyakuBeatKind kind)
{
  const GArray *beats = self->tracks[signal].beats;

  g_return_if_fail(index < beats->len);

  MyakuBeat beat = *myaku_beats_at(beats, index);

  if (beat.kind == kind)
    return;
  beat.kind = kind;
  take_step(self, (Step){signal,
                         beat.time_s,
                         index,
                         1,
                         {g_array_append_val(myaku_beats_new(), beat), NULL, TRUE}});
}

static void
append_span(GArray *noise, double from_s, double to_s)
{
  MyakuNoiseSpan *last = noise->len ? &g_array_index(noise, MyakuNoiseSpan, noise->len - 1) : NULL;

  if (from_s >= to_s)
    return;
  if (last && from_s <= last->to_s)
    last->to_s = fmax(last->to_s, to_s);
  else
    g_array_append_vals(noise, &(MyakuNoiseSpan){from_s, to_s}, 1);
}

void
myaku_editing_set_noise(MyakuEditing *self, MyakuSignal signal, MyakuNoiseSpan span, gboolean noisy)
{
  const Track *track = &self->tracks[signal];
  const MyakuNoiseSpan *old = (const MyakuNoiseSpan *)track->noise->data;
  GArray *noise = noise_new();

  for (guint i = 0; i < track->noise->len; i++)
    append_span(noise, old[i].from_s, fmin(old[i].to_s, span.from_s));
  if (noisy)
    append_span(noise, span.from_s, span.to_s);
  for (guint i = 0; i < track->noise->len; i++)
    append_span(noise, fmax(old[i].from_s, span.to_s), old[i].to_s);
  take_step(self,
            (Step){signal, span.from_s, 0, 0, {myaku_beats_new(), noise, track->beats_edited}});
}

void
myaku_editing_revert(MyakuEditing *self, MyakuSignal signal)
{
  const GArray *detected = self->detected[signal];

  take_step(self, (Step){signal,
                         0,
                         0,
                         self->tracks[signal].beats->len,
                         {copy_beats(detected, 0, detected->len), noise_new(), FALSE}});
}

gboolean
myaku_editing_can_undo(const MyakuEditing *self)
{
  return self->n_taken > 0;
}

gboolean
myaku_editing_can_redo(const MyakuEditing *self)
{
  return self->n_taken < self->steps->len;
}

static void
retake(MyakuEditing *self, guint number, MyakuSignal *signal, double *time_s)
{
  Step *step = &g_array_index(self->steps, Step, number);

  exchange(self, step);
  *signal = step->signal;
  *time_s = step->time_s;
}

void
myaku_editing_undo(MyakuEditing *self, MyakuSignal *signal, double *time_s)
{
  g_return_if_fail(myaku_editing_can_undo(self));

  retake(self, --self->n_taken, signal, time_s);
}

void
myaku_editing_redo(MyakuEditing *self, MyakuSignal *signal, double *time_s)
{
  g_return_if_fail(myaku_editing_can_redo(self));

  retake(self, self->n_taken++, signal, time_s);
}

MyakuCorrections *
myaku_editing_copy_corrections(const MyakuEditing *self)
{
  MyakuCorrections *copy = g_new0(MyakuCorrections, 1);

  copy->recording_id = self->recording_id;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    const Track *track = &self->tracks[signal];

    copy->tracks[signal].noise = g_array_copy(track->noise);
    if (track->beats_edited)
      copy->tracks[signal].beats = g_array_copy(track->beats);
  }
  return copy;
}

gboolean
myaku_corrections_save(const MyakuCorrections *self, MyakuStore *store, GError **error)
{
  g_autoptr(MyakuTransaction) transaction = myaku_store_begin(store, error);

  for (MyakuSignal signal = 0; transaction && signal < MYAKU_N_BEAT_SIGNALS; signal++)
    if (!myaku_store_set_beats(store, self->recording_id, signal, MYAKU_BEATS_EDITED,
                               self->tracks[signal].beats, error) ||
        !myaku_store_set_noise(store, self->recording_id, signal, self->tracks[signal].noise,
                               error))
      return FALSE;
  return transaction && myaku_transaction_commit(transaction, error);
}

void
myaku_corrections_free(MyakuCorrections *self)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    track_clear(&self->tracks[signal]);
  g_free(self);
}
