#include "app/records/tape.h"

#include <math.h>

#include "app/widgets/helpers.h"

#define MOST_PX_PER_S 2000.0
#define BEAT_REACH_PX 5
#define EVENT_REACH_PX 8
/* The cursor keeps this share of the view between itself and the edge. */
#define CURSOR_MARGIN 0.02

G_DEFINE_FINAL_TYPE(MyakuTape, myaku_tape, G_TYPE_OBJECT)

static gboolean
has_history(MyakuTape *self)
{
  return self->editing &&
         (myaku_editing_can_undo(self->editing) || myaku_editing_can_redo(self->editing));
}

/* What cannot be read stays as it was. */
static gboolean
load(MyakuTape *self, gint64 id, GError **error)
{
  MyakuRecording *recording = myaku_store_get_recording(self->store, id, error);

  if (!recording)
    return FALSE;

  gboolean grown = !self->recording || self->recording->duration_s != recording->duration_s;

  g_clear_pointer(&self->recording, myaku_recording_free);
  self->recording = recording;

  GArray *events = myaku_store_list_events(self->store, id, NULL, error);

  if (!events)
    return FALSE;
  g_clear_pointer(&self->events, g_array_unref);
  self->events = events;
  if (grown) {
    MyakuRecordedSignals *signals = myaku_recorded_signals_new(self->store, id, error);

    if (!signals)
      return FALSE;
    g_clear_pointer(&self->signals, myaku_recorded_signals_free);
    self->signals = signals;
  }
  if (!has_history(self)) {
    MyakuEditing *editing = myaku_editing_new(self->store, id, error);

    if (!editing)
      return FALSE;
    g_clear_pointer(&self->editing, myaku_editing_free);
    self->editing = editing;
  }
  return TRUE;
}

static void
on_store_changed(MyakuTape *self, guint changes)
{
  if (!(changes & (MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_RESULTS)))
    return;
  load(self, self->recording->id, NULL);
  g_signal_emit_by_name(self, "changed");
}

static void
myaku_tape_finalize(GObject *object)
{
  MyakuTape *self = MYAKU_TAPE(object);

  g_clear_pointer(&self->recording, myaku_recording_free);
  g_clear_pointer(&self->signals, myaku_recorded_signals_free);
  g_clear_pointer(&self->editing, myaku_editing_free);
  g_clear_pointer(&self->events, g_array_unref);
  g_object_unref(self->updater);
  g_object_unref(self->store);
  G_OBJECT_CLASS(myaku_tape_parent_class)->finalize(object);
}

static void
myaku_tape_class_init(MyakuTapeClass *class)
{
  G_OBJECT_CLASS(class)->finalize = myaku_tape_finalize;
  g_signal_new("moved", MYAKU_TYPE_TAPE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("changed", MYAKU_TYPE_TAPE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
myaku_tape_init(MyakuTape *self)
{
  self->anchor_s = NAN;
  self->px_per_s = 1;
}

MyakuTape *
myaku_tape_new(MyakuStore *store, MyakuUpdater *updater, gint64 recording_id, GError **error)
{
  g_autoptr(MyakuTape) self = g_object_new(MYAKU_TYPE_TAPE, NULL);

  self->store = g_object_ref(store);
  self->updater = g_object_ref(updater);
  if (!load(self, recording_id, error))
    return NULL;
  while (self->lane + 1 < MYAKU_N_SIGNALS && !myaku_tape_has_lane(self, self->lane))
    self->lane++;
  myaku_follow(store, "changed", on_store_changed, self);
  return g_steal_pointer(&self);
}

gboolean
myaku_tape_has_lane(MyakuTape *self, MyakuSignal signal)
{
  return myaku_recorded_signals_get_form(self->signals, signal) ||
         (signal < MYAKU_N_BEAT_SIGNALS &&
          (myaku_editing_get_beats(self->editing, signal)->len > 0 ||
           myaku_editing_is_edited(self->editing, signal)));
}

gboolean
myaku_tape_is_editable(MyakuTape *self)
{
  /* Beats are first stored along with results. */
  return self->lane < MYAKU_N_BEAT_SIGNALS && self->recording->results_version;
}

gboolean
myaku_tape_find_beat(MyakuTape *self, guint *index)
{
  return self->lane < MYAKU_N_BEAT_SIGNALS &&
         myaku_editing_find_beat(self->editing, self->lane, self->cursor_s,
                                 BEAT_REACH_PX / self->px_per_s, index);
}

const MyakuEvent *
myaku_tape_find_event(MyakuTape *self)
{
  const MyakuEvent *nearest = NULL;
  double reach_s = EVENT_REACH_PX / self->px_per_s;

  for (guint i = 0; i < self->events->len; i++) {
    const MyakuEvent *event = &g_array_index(self->events, MyakuEvent, i);

    if (fabs(event->time_s - self->cursor_s) <= reach_s) {
      reach_s = fabs(event->time_s - self->cursor_s);
      nearest = event;
    }
  }
  return nearest;
}

double
myaku_tape_get_span_s(MyakuTape *self)
{
  return self->width_px / self->px_per_s;
}

void
myaku_tape_set_width(MyakuTape *self, int width_px)
{
  self->width_px = width_px;
}

void
myaku_tape_pan(MyakuTape *self, double from_s)
{
  from_s = fmax(0, fmin(from_s, self->recording->duration_s - myaku_tape_get_span_s(self)));
  /* On whole pixels, so that a trace keeps its look as it moves. */
  self->from_s = round(from_s * self->px_per_s) / self->px_per_s;
  g_signal_emit_by_name(self, "moved");
}

void
myaku_tape_zoom(MyakuTape *self, double px_per_s, double fixed_s)
{
  double fixed_px = (fixed_s - self->from_s) * self->px_per_s;
  double whole = self->width_px / fmax(self->recording->duration_s, 1);

  self->px_per_s = fmin(fmax(px_per_s, fmin(whole, self->px_per_s)), MOST_PX_PER_S);
  myaku_tape_pan(self, fixed_s - fixed_px / self->px_per_s);
}

void
myaku_tape_set_cursor(MyakuTape *self, MyakuSignal lane, double time_s)
{
  double span_s = myaku_tape_get_span_s(self), margin_s = CURSOR_MARGIN * span_s;

  self->lane = lane;
  self->cursor_s = CLAMP(time_s, 0, self->recording->duration_s);

  double from_s =
      CLAMP(self->from_s, self->cursor_s + margin_s - span_s, self->cursor_s - margin_s);

  /* After a jump, what lies on both sides is wanted. */
  myaku_tape_pan(self,
                 fabs(from_s - self->from_s) > span_s / 4 ? self->cursor_s - span_s / 2 : from_s);
}

void
myaku_tape_set_anchor(MyakuTape *self, double time_s)
{
  self->anchor_s = isnan(time_s) ? time_s : CLAMP(time_s, 0, self->recording->duration_s);
  g_signal_emit_by_name(self, "moved");
}

void
myaku_tape_commit(MyakuTape *self)
{
  myaku_updater_save(self->updater, self->recording->id,
                     myaku_editing_copy_corrections(self->editing));
  g_signal_emit_by_name(self, "changed");
}
