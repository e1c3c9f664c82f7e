/* The review view's actions that correct beats, and mark noise and events. */
#include "app/records/review-view-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/records/wording.h"
#include "app/widgets/helpers.h"
#include "app/widgets/question.h"

static gboolean
has_calipers(MyakuTape *tape)
{
  return !isnan(tape->anchor_s) && tape->anchor_s != tape->cursor_s;
}

/* The keys must go on working after a button was clicked and then disabled. */
static void
commit(MyakuReviewView *self)
{
  gtk_widget_grab_focus(GTK_WIDGET(self));
  myaku_tape_commit(self->tape);
}

static double
find_peak_s(MyakuTape *tape)
{
  const GArray *beats = myaku_editing_get_beats(tape->editing, tape->lane);
  guint nearest;

  if (!myaku_recorded_signals_get_form(tape->signals, tape->lane))
    return tape->cursor_s;

  gboolean downward =
      myaku_editing_find_beat(tape->editing, tape->lane, tape->cursor_s, INFINITY, &nearest) &&
      myaku_beats_at(beats, nearest)->amplitude < 0;

  return myaku_recorded_signals_find_peak_s(tape->signals, tape->lane, tape->cursor_s, downward);
}

static void
on_add_beat(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);
  MyakuTape *tape = self->tape;
  double time_s = find_peak_s(tape);
  g_autoptr(GError) error = NULL;

  if (myaku_editing_add_beat(tape->editing, tape->lane, time_s, &error)) {
    myaku_tape_set_cursor(tape, tape->lane, time_s);
    commit(self);
  } else {
    myaku_workspace_toast(self->workspace, "%s", error->message);
  }
}

static void
on_remove_beat(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);
  guint index;

  if (myaku_tape_find_beat(self->tape, &index)) {
    myaku_editing_remove_beat(self->tape->editing, self->tape->lane, index);
    commit(self);
  }
}

static void
on_label_beat(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);
  MyakuBeatKind kind = g_str_has_suffix(name, "normal")    ? MYAKU_BEAT_NORMAL
                       : g_str_has_suffix(name, "ectopic") ? MYAKU_BEAT_ECTOPIC
                                                           : MYAKU_BEAT_DOUBTFUL;
  guint index;

  if (myaku_tape_find_beat(self->tape, &index)) {
    myaku_editing_label_beat(self->tape->editing, self->tape->lane, index, kind);
    commit(self);
  }
}

/* Marks what the calipers span; with none, unmarks the noise under the cursor. */
static void
on_noise(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);
  MyakuTape *tape = self->tape;
  const MyakuNoiseSpan *under = myaku_editing_find_noise(tape->editing, tape->lane, tape->cursor_s);
  MyakuNoiseSpan spanned = {fmin(tape->anchor_s, tape->cursor_s),
                            fmax(tape->anchor_s, tape->cursor_s)};

  if (!has_calipers(tape) && !under) {
    myaku_workspace_toast(self->workspace, "%s",
                          _("First drag across the noise, or span it with the calipers"));
    return;
  }
  myaku_editing_set_noise(tape->editing, tape->lane, has_calipers(tape) ? spanned : *under,
                          has_calipers(tape));
  myaku_tape_set_anchor(tape, NAN);
  commit(self);
}

static void
on_revert(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);

  myaku_editing_revert(self->tape->editing, self->tape->lane);
  commit(self);
}

static void
on_undo_or_redo(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);
  MyakuSignal signal;
  double time_s;

  if (g_str_equal(name, "review.undo"))
    myaku_editing_undo(self->tape->editing, &signal, &time_s);
  else
    myaku_editing_redo(self->tape->editing, &signal, &time_s);
  myaku_tape_set_cursor(self->tape, signal, time_s);
  commit(self);
}

static const MyakuEvent *
find_mark(MyakuTape *tape)
{
  const MyakuEvent *event = myaku_tape_find_event(tape);

  return event && g_str_equal(event->category, MYAKU_EVENT_MARK) ? event : NULL;
}

/* The dialog is modal, so the cursor is where it was. */
static void
on_mark_answer(MyakuReviewView *self, const char *response, AdwMessageDialog *dialog)
{
  MyakuTape *tape = self->tape;
  const MyakuEvent *mark = find_mark(tape);
  const char *note = myaku_question_get_text(dialog);
  g_autoptr(GError) error = NULL;

  if (g_str_equal(response, "remove") && mark)
    myaku_store_remove_mark(tape->store, mark->key, &error);
  else if (g_str_equal(response, "save") && mark)
    myaku_store_reword_mark(tape->store, mark->key, note, &error);
  else if (g_str_equal(response, "save"))
    myaku_store_add_mark(tape->store, tape->recording->id, tape->cursor_s, note, &error);
  if (error)
    myaku_workspace_show_error(self->workspace, _("Cannot Save the Mark"), error);
}

static void
on_mark(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuReviewView *self = MYAKU_REVIEW_VIEW(widget);
  const MyakuEvent *mark = find_mark(self->tape);
  g_autofree char *time = myaku_format_time(mark ? mark->time_s : self->tape->cursor_s, 1);
  AdwMessageDialog *dialog = myaku_question_new(
      myaku_workspace_get_window(self->workspace), mark ? _("Edit Mark") : _("Mark Event"),
      _("The mark is placed at %s. A note is optional."), time);

  if (mark)
    myaku_question_add(dialog, "remove", _("_Remove"), ADW_RESPONSE_DESTRUCTIVE);
  myaku_question_add_entry(dialog, _("Note"), mark && mark->text ? mark->text : "", "save",
                           _("_Save"));
  myaku_follow(dialog, "response", on_mark_answer, self);
  gtk_window_present(GTK_WINDOW(dialog));
}

void
myaku_review_view_install_edits(GtkWidgetClass *class)
{
  static const struct {
    const char *name;
    GtkWidgetActionActivateFunc activate;
    guint key;
    GdkModifierType modifiers;
  } edits[] = {
      {"review.add-beat", on_add_beat, GDK_KEY_a},
      {"review.remove-beat", on_remove_beat, GDK_KEY_Delete},
      {"review.label-normal", on_label_beat, GDK_KEY_n},
      {"review.label-ectopic", on_label_beat, GDK_KEY_e},
      {"review.label-doubtful", on_label_beat, GDK_KEY_d},
      {"review.noise", on_noise, GDK_KEY_x},
      {"review.mark", on_mark, GDK_KEY_m},
      {"review.undo", on_undo_or_redo, GDK_KEY_z, GDK_CONTROL_MASK},
      {"review.redo", on_undo_or_redo, GDK_KEY_z, GDK_CONTROL_MASK | GDK_SHIFT_MASK},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
    gtk_widget_class_install_action(class, edits[i].name, NULL, edits[i].activate);
    gtk_widget_class_add_binding_action(class, edits[i].key, edits[i].modifiers, edits[i].name,
                                        NULL);
  }
  gtk_widget_class_install_action(class, "review.revert", NULL, on_revert);
}

void
myaku_review_view_enable_edits(MyakuReviewView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  MyakuTape *tape = self->tape;
  double offset_s = tape->cursor_s - tape->from_s;
  gboolean editable = myaku_tape_is_editable(tape);
  /* Nothing is changed out of sight. */
  gboolean here = editable && offset_s >= 0 && offset_s <= myaku_tape_get_span_s(tape) &&
                  !myaku_editing_find_noise(tape->editing, tape->lane, tape->cursor_s);
  guint index;
  gboolean on_beat = here && myaku_tape_find_beat(tape, &index);

  gtk_widget_action_set_enabled(widget, "review.add-beat", here && !on_beat);
  gtk_widget_action_set_enabled(widget, "review.remove-beat", on_beat);
  gtk_widget_action_set_enabled(widget, "review.label-normal", on_beat);
  gtk_widget_action_set_enabled(widget, "review.label-ectopic", on_beat);
  gtk_widget_action_set_enabled(widget, "review.label-doubtful", on_beat);
  gtk_widget_action_set_enabled(widget, "review.noise", editable);
  gtk_widget_action_set_enabled(widget, "review.revert",
                                editable && myaku_editing_is_edited(tape->editing, tape->lane));
  gtk_widget_action_set_enabled(widget, "review.undo", myaku_editing_can_undo(tape->editing));
  gtk_widget_action_set_enabled(widget, "review.redo", myaku_editing_can_redo(tape->editing));
}
