#include "app/harness.h"
#include "app/records/review-view.h"
#include "monitor/review.h"
#include "support/clinic.h"

#define DURATION_S 100

typedef struct {
  MyakuWindow *window;
  MyakuWorkspace *workspace;
  MyakuStore *store;
  gint64 patient_key;
  gint64 id; /* an unassigned recording */
} Fixture;

static void
set_up(Fixture *self, gconstpointer data)
{
  self->store = myaku_test_store_new();
  self->patient_key = myaku_test_add_patient(self->store, "1", "<i>Test</i> & One");
  self->id = myaku_test_record(self->store, "sim:rest", 0, DURATION_S);
  self->window = myaku_test_window_new(self->store);
  self->workspace = myaku_window_get_workspace(self->window);
  g_action_group_activate_action(G_ACTION_GROUP(self->window), "page",
                                 g_variant_new_string("records"));
}

static void
tear_down(Fixture *self, gconstpointer data)
{
  if (self->window)
    myaku_test_window_close(self->window);
  g_object_unref(self->store);
}

/* Has no value while the results are out of date. */
static MyakuMeasure
get_result(Fixture *self, MyakuMeasureId id)
{
  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(self->store, self->id, NULL);
  MyakuMeasures measures = {0};

  if (!myaku_review_is_due(recording))
    g_assert_true(myaku_store_get_results(self->store, self->id, &measures, NULL));
  return measures.of[id];
}

static void
act_on_recording(Fixture *self, const char *action)
{
  g_assert_true(
      gtk_widget_activate_action(myaku_test_find_button(self->window, "Review"), action, NULL));
}

static GtkWidget *
open_review(Fixture *self)
{
  GtkWidget *review;

  myaku_test_click(self->window, "Review");
  myaku_test_wait_until((review = myaku_test_find_type(self->window, MYAKU_TYPE_REVIEW_VIEW)) &&
                        gtk_widget_get_focus_child(review));
  return review;
}

static void
move(GtkWidget *review, const char *action, int amount)
{
  g_assert_true(gtk_widget_activate_action(review, action, "i", amount));
}

static const char *
get_position(GtkWidget *review)
{
  return gtk_inscription_get_text(myaku_test_find_type(review, GTK_TYPE_INSCRIPTION));
}

static void
test_assign_and_erase(Fixture *self, gconstpointer data)
{
  g_assert_nonnull(myaku_test_find_text(self->window, "Unassigned (1)"));
  g_assert_nonnull(myaku_test_find_text(self->window, "Not assigned to a patient"));
  g_assert_false(get_result(self, MYAKU_MEASURE_DIABETES_RISK).has_value);
  myaku_test_click(self->window, "Assign…");

  GtkWindow *dialog = myaku_test_find_dialog(self->window);
  GtkListBox *list = myaku_test_find_type(dialog, GTK_TYPE_LIST_BOX);

  g_assert_false(adw_message_dialog_get_response_enabled(ADW_MESSAGE_DIALOG(dialog), "move"));
  gtk_list_box_select_row(list, gtk_list_box_get_row_at_index(list, 0));
  myaku_test_answer(self->window, "move");
  myaku_test_wait_until(myaku_test_find_text(self->window, "No Unassigned Recordings") &&
                        myaku_test_find_text(self->window, "belongs to <i>Test</i> & One"));

  /* The grade needs the age, which came with the patient. */
  myaku_test_record(self->store, "sim:rest,seed=2", self->patient_key, 20);
  myaku_workspace_choose_patient(self->workspace, self->patient_key);
  myaku_test_wait_until(get_result(self, MYAKU_MEASURE_DIABETES_RISK).has_value &&
                        myaku_test_find_text(self->window, "Trends Over Visits"));

  act_on_recording(self, "records.erase");
  myaku_test_answer(self->window, "cancel");
  act_on_recording(self, "records.erase");
  myaku_test_answer(self->window, "erase");
  myaku_test_wait_until(!myaku_test_find_text(self->window, "Trends Over Visits") &&
                        myaku_test_find_text(self->window, "1:40 · Simulator"));
}

static void
test_move_about(Fixture *self, gconstpointer data)
{
  GtkWidget *review = open_review(self);
  MyakuTape *tape = myaku_review_view_get_tape(MYAKU_REVIEW_VIEW(review));
  const GArray *beats = myaku_editing_get_beats(tape->editing, MYAKU_SIGNAL_ECG);
  double interval_s = myaku_beats_at(beats, 1)->time_s - myaku_beats_at(beats, 0)->time_s;
  g_autofree char *expected =
      g_strdup_printf("Calipers: %.0f ms · %.0f bpm", interval_s * 1000, 60 / interval_s);

  move(review, "review.beat", 1);
  myaku_assert_contains(get_position(review), "Normal beat");
  myaku_test_click(review, "Calipers");
  move(review, "review.beat", 1);
  myaku_assert_contains(get_position(review), expected);

  move(review, "review.lane", 1);
  move(review, "review.end", 1);
  myaku_assert_contains(get_position(review), "Pulse wave · 1:40.000");
  g_assert_cmpfloat_with_epsilon(tape->from_s + myaku_tape_get_span_s(tape), DURATION_S, 0.02);
  for (int i = 0; i < 10; i++)
    move(review, "review.zoom", -1);
  g_assert_cmpfloat_with_epsilon(myaku_tape_get_span_s(tape), DURATION_S, 0.01);

  myaku_test_click(review, "Mark");
  gtk_editable_set_text(myaku_test_find_type(myaku_test_find_dialog(self->window), GTK_TYPE_ENTRY),
                        "stood up");
  myaku_test_answer(self->window, "save");
  gtk_widget_activate_action(review, "records.back", NULL);
  myaku_test_wait_until(myaku_test_find_button(self->window, "stood up"));
}

static void
test_correct(Fixture *self, gconstpointer data)
{
  GtkWidget *review = open_review(self);
  MyakuTape *tape = myaku_review_view_get_tape(MYAKU_REVIEW_VIEW(review));

  g_assert_nonnull(myaku_test_find_text(review, "CVR-R"));
  for (int i = 0; i < 50; i++)
    move(review, "review.beat", 1);

  double beat_s = tape->cursor_s;

  myaku_test_click(review, "◆ Ectopic");
  g_assert_null(myaku_test_find_text(review, "Heart rate"));
  myaku_test_wait_until(myaku_test_find_text(review, "Heart rate"));
  g_assert_null(myaku_test_find_text(review, "CVR-R"));

  move(review, "review.end", -1);
  move(review, "review.unusual-beat", 1);
  g_assert_cmpfloat(tape->cursor_s, ==, beat_s);
  myaku_test_click(review, "Remove");
  move(review, "review.nudge", 4);
  myaku_test_click(review, "Add Beat");
  g_assert_cmpfloat_with_epsilon(tape->cursor_s, beat_s, 0.004);
  myaku_test_wait_until(myaku_test_find_text(review, "CVR-R"));

  myaku_test_click(review, "Calipers");
  move(review, "review.turn", 1);
  myaku_test_click(review, "Noise");
  myaku_assert_contains(get_position(review), "Noise");
  for (int i = 0; i < 3; i++)
    gtk_widget_activate_action(review, "review.undo", NULL);
  myaku_assert_contains(get_position(review), "Ectopic beat");

  /* The last correction is saved although the window closes at once. */
  g_autoptr(MyakuUpdater) updater = g_object_ref(tape->updater);

  myaku_test_window_close(g_steal_pointer(&self->window));
  myaku_test_wait_until(!myaku_updater_is_busy(updater, self->id));

  g_autoptr(MyakuEditing) saved = myaku_editing_new(self->store, self->id, NULL);

  g_assert_cmpint(myaku_beats_at(myaku_editing_get_beats(saved, MYAKU_SIGNAL_ECG), 49)->kind, ==,
                  MYAKU_BEAT_ECTOPIC);
  g_assert_cmpuint(myaku_editing_get_noise(saved, MYAKU_SIGNAL_ECG)->len, ==, 0);
  g_assert_false(get_result(self, MYAKU_MEASURE_CVRR).has_value);
}

static void
test_erased_under_review(Fixture *self, gconstpointer data)
{
  open_review(self);
  g_assert_true(myaku_store_erase_recording(self->store, self->id, NULL));
  myaku_test_wait_until(myaku_test_find_text(self->window, "No Unassigned Recordings"));
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add("/records/assign-and-erase", Fixture, NULL, set_up, test_assign_and_erase, tear_down);
  g_test_add("/records/move-about", Fixture, NULL, set_up, test_move_about, tear_down);
  g_test_add("/records/correct", Fixture, NULL, set_up, test_correct, tear_down);
  g_test_add("/records/erased-under-review", Fixture, NULL, set_up, test_erased_under_review,
             tear_down);
  return myaku_test_app_run();
}
