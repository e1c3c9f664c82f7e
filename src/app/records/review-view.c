#include "app/records/review-view-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/records/overview.h"
#include "app/records/strip.h"
#include "app/records/wording.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/waveform.h"
#include "core/calendar.h"
#include "report/subject.h"

/* Calipers within this range may span a heartbeat, so the rate is given too. */
#define SHORTEST_BEAT_S 0.2
#define LONGEST_BEAT_S 3.0

G_DEFINE_FINAL_TYPE(MyakuReviewView, myaku_review_view, GTK_TYPE_BOX)

static void
append_part(GString *text, char *part)
{
  g_string_append_printf(text, "%s%s", text->len > 0 ? " · " : "", part);
  g_free(part);
}

static double
read_value(MyakuTape *tape, const MyakuChannel *form, double time_s)
{
  gint64 nearest = myaku_channel_index_at(form, time_s - 0.5 / form->rate_hz);
  double value;

  return myaku_recorded_signals_read(tape->signals, tape->lane, nearest, &value, 1, NULL) ? value
                                                                                          : NAN;
}

static void
describe_calipers(MyakuTape *tape, GString *text)
{
  const MyakuChannel *form = myaku_recorded_signals_get_form(tape->signals, tape->lane);
  double span_s = fabs(tape->cursor_s - tape->anchor_s), rise_mv = NAN;

  append_part(text, span_s < 10 ? g_strdup_printf(_("Calipers: %.0f ms"), span_s * 1000)
                                : g_strdup_printf(_("Calipers: %.1f s"), span_s));
  if (span_s >= SHORTEST_BEAT_S && span_s <= LONGEST_BEAT_S)
    append_part(text, g_strdup_printf(_("%.0f bpm"), 60 / span_s));
  if (myaku_signal_is_calibrated(tape->lane, form))
    rise_mv = read_value(tape, form, tape->cursor_s) - read_value(tape, form, tape->anchor_s);
  if (!isnan(rise_mv))
    append_part(text, g_strdup_printf("%+.2f mV", rise_mv));
}

static void
describe_cursor(MyakuTape *tape, GString *text)
{
  const MyakuEvent *event = myaku_tape_find_event(tape);
  double interval_s;
  guint index;

  if (tape->lane < MYAKU_N_BEAT_SIGNALS &&
      myaku_editing_find_noise(tape->editing, tape->lane, tape->cursor_s)) {
    append_part(text, g_strdup(_("Noise")));
  } else if (myaku_tape_find_beat(tape, &index)) {
    const GArray *beats = myaku_editing_get_beats(tape->editing, tape->lane);

    append_part(text, g_strdup(myaku_beat_kind_get_label(myaku_beats_at(beats, index)->kind)));
    if (myaku_beats_get_interval(beats, index, &interval_s))
      append_part(text, g_strdup_printf(_("%.0f ms after the last"), interval_s * 1000));
  }
  if (event)
    append_part(text, myaku_event_to_text(event, TRUE));
}

/* This is also the text alternative of the waveforms. */
static void
show_position(MyakuReviewView *self)
{
  MyakuTape *tape = self->tape;
  g_autoptr(GString) text = g_string_new(myaku_signal_get_label(tape->lane));

  append_part(text, myaku_format_time(tape->cursor_s, 3));
  if (isnan(tape->anchor_s))
    describe_cursor(tape, text);
  else
    describe_calipers(tape, text);
  gtk_inscription_set_text(self->position, text->str);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->canvas), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 text->str, -1);
  myaku_review_view_enable_edits(self);
}

static char *
describe_figures(MyakuTape *tape)
{
  static const MyakuMeasureId shown[] = {MYAKU_MEASURE_HEART_RATE, MYAKU_MEASURE_PULSE_RATE,
                                         MYAKU_MEASURE_CVRR, MYAKU_MEASURE_SDNN};
  char *wait = myaku_recording_explain_wait(tape->recording, tape->updater);
  g_autoptr(GError) error = NULL;
  MyakuMeasures measures;

  if (wait)
    return wait;
  if (!myaku_store_get_results(tape->store, tape->recording->id, &measures, &error))
    return g_strdup(error->message);

  GString *text = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(shown); i++) {
    g_autofree char *value = myaku_measure_describe(shown[i], &measures.of[shown[i]]);

    if (measures.of[shown[i]].has_value)
      append_part(text, g_strdup_printf("%s %s", myaku_measure_id_get_label(shown[i]), value));
  }
  return g_string_free(text, FALSE);
}

static void
show_recording(MyakuReviewView *self)
{
  MyakuTape *tape = self->tape;
  g_autofree char *start = myaku_format_moment(tape->recording->started_unix_s);
  g_autofree char *origin = myaku_recording_describe_origin(tape->recording);
  g_autofree char *figures = describe_figures(tape);

  myaku_label_set(self->title, start);
  myaku_label_set_or_hide(self->origin, origin);
  myaku_label_set(self->figures, figures);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->figures), figures);
  myaku_widget_set_class(GTK_WIDGET(self->figures), "error",
                         myaku_updater_get_problem(tape->updater, tape->recording->id) != NULL);
  show_position(self);
}

static gboolean
myaku_review_view_grab_focus(GtkWidget *widget)
{
  return gtk_widget_grab_focus(MYAKU_REVIEW_VIEW(widget)->canvas);
}

/* A frame late, as the row that was double-clicked takes the focus once more. */
static gboolean
on_first_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer user_data)
{
  gtk_widget_grab_focus(widget);
  return G_SOURCE_REMOVE;
}

static void
myaku_review_view_finalize(GObject *object)
{
  g_object_unref(MYAKU_REVIEW_VIEW(object)->tape);
  G_OBJECT_CLASS(myaku_review_view_parent_class)->finalize(object);
}

static void
myaku_review_view_class_init(MyakuReviewViewClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_review_view_finalize;
  widget_class->grab_focus = myaku_review_view_grab_focus;
  myaku_review_view_install_moves(widget_class);
  myaku_review_view_install_edits(widget_class);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("records/review-view.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuReviewView, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuReviewView, origin);
  gtk_widget_class_bind_template_child(widget_class, MyakuReviewView, figures);
  gtk_widget_class_bind_template_child(widget_class, MyakuReviewView, canvas);
  gtk_widget_class_bind_template_child(widget_class, MyakuReviewView, strips);
  gtk_widget_class_bind_template_child(widget_class, MyakuReviewView, position);
}

static void
myaku_review_view_init(MyakuReviewView *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_widget_add_tick_callback(GTK_WIDGET(self), on_first_frame, NULL, NULL);
}

GtkWidget *
myaku_review_view_new(MyakuWorkspace *workspace, MyakuTape *tape)
{
  MyakuReviewView *self = g_object_new(MYAKU_TYPE_REVIEW_VIEW, NULL);
  double px_per_mm = myaku_widget_get_px_per_mm(GTK_WIDGET(myaku_workspace_get_window(workspace)));

  self->workspace = workspace;
  self->tape = g_object_ref(tape);
  myaku_tape_zoom(tape, MYAKU_REVIEW_SPEED_MM_S * px_per_mm, 0);
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    gtk_box_append(self->strips, myaku_strip_new(tape, signal));
  gtk_box_append(self->strips, myaku_overview_new(tape));
  myaku_follow(tape, "moved", show_position, self);
  myaku_follow(tape, "changed", show_recording, self);
  myaku_follow(tape->updater, "changed", show_recording, self);
  show_recording(self);
  return GTK_WIDGET(self);
}

MyakuTape *
myaku_review_view_get_tape(MyakuReviewView *self)
{
  return self->tape;
}
