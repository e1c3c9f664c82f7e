#include <math.h>

#include "monitor/editing.h"
#include "monitor/recorded-signals.h"
#include "monitor/review.h"
#include "support/clinic.h"
#include "support/support.h"

#define ECG MYAKU_SIGNAL_ECG
#define DURATION_S 100

typedef struct {
  MyakuStore *store;
  gint64 id;
  MyakuEditing *editing;
  const GArray *beats;
} Fixture;

static void
set_up(Fixture *self, gconstpointer address)
{
  self->store = myaku_test_store_new();
  self->id = myaku_test_record(self->store, address, 0, DURATION_S);
  self->editing = myaku_editing_new(self->store, self->id, NULL);
  self->beats = myaku_editing_get_beats(self->editing, ECG);
}

static void
tear_down(Fixture *self, gconstpointer address)
{
  myaku_editing_free(self->editing);
  g_object_unref(self->store);
}

static MyakuMeasure
save_and_measure(Fixture *self, MyakuMeasureId id)
{
  g_autoptr(MyakuCorrections) corrections = myaku_editing_copy_corrections(self->editing);
  MyakuMeasures measures;

  g_assert_true(myaku_corrections_save(corrections, self->store, NULL));
  g_assert_true(myaku_review_update(self->store, self->id, NULL, NULL));
  g_assert_true(myaku_store_get_results(self->store, self->id, &measures, NULL));
  return measures.of[id];
}

static char *
describe(MyakuEditing *editing)
{
  GString *text = g_string_new(NULL);

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    const GArray *beats = myaku_editing_get_beats(editing, signal);
    const GArray *noise = myaku_editing_get_noise(editing, signal);

    g_string_append_printf(text, "\nedited %d:", myaku_editing_is_edited(editing, signal));
    for (guint i = 0; i < beats->len; i++)
      g_string_append_printf(text, " %.4f/%d/%d", myaku_beats_at(beats, i)->time_s,
                             myaku_beats_at(beats, i)->kind, myaku_beats_at(beats, i)->after_gap);
    for (guint i = 0; i < noise->len; i++)
      g_string_append_printf(text, " [%g,%g]", g_array_index(noise, MyakuNoiseSpan, i).from_s,
                             g_array_index(noise, MyakuNoiseSpan, i).to_s);
  }
  return g_string_free(text, FALSE);
}

static void
test_results_follow(Fixture *self, gconstpointer address)
{
  g_autoptr(MyakuRecordedSignals) signals = myaku_recorded_signals_new(self->store, self->id, NULL);
  double before = save_and_measure(self, MYAKU_MEASURE_CVRR).value;
  double time_s = myaku_beats_at(self->beats, 50)->time_s;
  double samples[1000], samples_after[G_N_ELEMENTS(samples)];

  g_assert_true(
      myaku_recorded_signals_read(signals, ECG, 10000, samples, G_N_ELEMENTS(samples), NULL));
  myaku_editing_label_beat(self->editing, ECG, 50, MYAKU_BEAT_ECTOPIC);
  g_assert_false(save_and_measure(self, MYAKU_MEASURE_CVRR).has_value);

  /* Pointing near the beat is enough to put it back where it was. */
  double peak_s = myaku_recorded_signals_find_peak_s(signals, ECG, time_s + 0.06, FALSE);

  g_assert_cmpfloat_with_epsilon(peak_s, time_s, 0.004);
  myaku_editing_remove_beat(self->editing, ECG, 50);
  g_assert_true(myaku_editing_add_beat(self->editing, ECG, peak_s, NULL));
  g_assert_cmpfloat(before, >, 1);
  g_assert_cmpfloat_with_epsilon(save_and_measure(self, MYAKU_MEASURE_CVRR).value, before, 0.02);

  myaku_editing_set_noise(self->editing, ECG, (MyakuNoiseSpan){40, 45}, TRUE);
  g_assert_false(save_and_measure(self, MYAKU_MEASURE_CVRR).has_value);

  g_autoptr(MyakuRecordedSignals) after = myaku_recorded_signals_new(self->store, self->id, NULL);

  g_assert_true(
      myaku_recorded_signals_read(after, ECG, 10000, samples_after, G_N_ELEMENTS(samples), NULL));
  g_assert_cmpmem(samples, sizeof samples, samples_after, sizeof samples_after);

  myaku_editing_revert(self->editing, ECG);
  g_assert_cmpfloat(save_and_measure(self, MYAKU_MEASURE_CVRR).value, ==, before);
}

static void
edit_at_random(MyakuEditing *editing, GRand *random)
{
  MyakuSignal signal = g_rand_int_range(random, 0, MYAKU_N_BEAT_SIGNALS);
  const GArray *beats = myaku_editing_get_beats(editing, signal);
  guint index = g_rand_int_range(random, 0, (int)beats->len);
  double time_s = g_rand_int_range(random, 0, DURATION_S);
  int choice = g_rand_int_range(random, 0, 21);

  if (choice == 20)
    myaku_editing_revert(editing, signal);
  else if (choice % 4 == 0)
    myaku_editing_label_beat(editing, signal, index, (myaku_beats_at(beats, index)->kind + 1) % 3);
  else if (choice % 4 == 1)
    myaku_editing_set_noise(editing, signal, (MyakuNoiseSpan){time_s, time_s + 9}, choice > 5);
  else if (choice % 4 == 2 || !myaku_editing_add_beat(editing, signal, time_s, NULL))
    myaku_editing_remove_beat(editing, signal, index);
}

static void
test_undo(Fixture *self, gconstpointer address)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
  MyakuSignal signal;
  double time_s;

  g_ptr_array_add(states, describe(self->editing));
  while (states->len < 150) {
    edit_at_random(self->editing, random);
    g_ptr_array_add(states, describe(self->editing));
  }
  for (guint i = states->len - 1; i-- > 0;) {
    myaku_editing_undo(self->editing, &signal, &time_s);

    g_autofree char *state = describe(self->editing);

    g_assert_cmpstr(state, ==, states->pdata[i]);
  }
  g_assert_false(myaku_editing_can_undo(self->editing));
  while (myaku_editing_can_redo(self->editing))
    myaku_editing_redo(self->editing, &signal, &time_s);
  save_and_measure(self, MYAKU_MEASURE_CVRR);

  g_autoptr(MyakuEditing) reopened = myaku_editing_new(self->store, self->id, NULL);
  g_autofree char *saved = describe(reopened);

  g_assert_cmpstr(saved, ==, states->pdata[states->len - 1]);
  myaku_editing_undo(self->editing, &signal, &time_s);
  edit_at_random(self->editing, random);
  g_assert_false(myaku_editing_can_redo(self->editing));
}

static void
test_noise_spans(Fixture *self, gconstpointer address)
{
  myaku_editing_set_noise(self->editing, ECG, (MyakuNoiseSpan){30, 40}, TRUE);
  myaku_editing_set_noise(self->editing, ECG, (MyakuNoiseSpan){10, 20}, TRUE);
  myaku_editing_set_noise(self->editing, ECG, (MyakuNoiseSpan){15, 35}, TRUE);
  myaku_editing_set_noise(self->editing, ECG, (MyakuNoiseSpan){22, 24}, FALSE);

  g_autofree char *state = describe(self->editing);

  myaku_assert_contains(state, "/0/0 [10,22] [24,40]\nedited 0");
  g_assert_null(myaku_editing_find_noise(self->editing, ECG, 23));
  g_assert_cmpfloat(myaku_editing_find_noise(self->editing, ECG, 25)->to_s, ==, 40);
}

static void
test_gap_stays(Fixture *self, gconstpointer address)
{
  guint index = myaku_beats_find(self->beats, 40);
  g_autoptr(GError) error = NULL;
  double interval_s;

  g_assert_false(myaku_beats_get_interval(self->beats, index, &interval_s));
  myaku_editing_remove_beat(self->editing, ECG, index);
  g_assert_false(myaku_beats_get_interval(self->beats, index, &interval_s));
  g_assert_true(myaku_editing_add_beat(self->editing, ECG, 40, NULL));
  g_assert_false(myaku_beats_get_interval(self->beats, index, &interval_s));
  g_assert_false(myaku_beats_get_interval(self->beats, index + 1, &interval_s));

  g_assert_false(myaku_editing_add_beat(self->editing, ECG, 40.1, &error));
  g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID);
}

/* Raw light falls with each beat, and three electrodes give an ECG only together. */
static void
test_signals_match_beats(Fixture *self, gconstpointer address)
{
  g_autoptr(MyakuRecordedSignals) signals = myaku_recorded_signals_new(self->store, self->id, NULL);
  double low, high, peak;

  g_assert_null(myaku_recorded_signals_get_form(signals, MYAKU_SIGNAL_RESPIRATION));
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    const MyakuChannel *form = myaku_recorded_signals_get_form(signals, signal);
    double time_s = myaku_beats_at(myaku_editing_get_beats(self->editing, signal), 30)->time_s;
    double peak_s = myaku_recorded_signals_find_peak_s(signals, signal, time_s - 0.05, FALSE);

    g_assert_cmpfloat_with_epsilon(peak_s, time_s, 0.025);
    g_assert_true(myaku_recorded_signals_read_envelope(signals, signal, time_s - 0.2, time_s + 0.2,
                                                       &low, &high, 1, NULL));
    g_assert_true(myaku_recorded_signals_read(
        signals, signal, myaku_channel_index_at(form, peak_s - 0.5 / form->rate_hz), &peak, 1,
        NULL));
    g_assert_cmpfloat(low, <, high);
    g_assert_cmpfloat_with_epsilon(high, peak, 1e-9);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add("/editing/results-follow", Fixture, "sim:rest", set_up, test_results_follow,
             tear_down);
  g_test_add("/editing/undo", Fixture, "sim:rest", set_up, test_undo, tear_down);
  g_test_add("/editing/noise-spans", Fixture, "sim:rest", set_up, test_noise_spans, tear_down);
  g_test_add("/editing/gap-stays", Fixture, "sim:lead-off", set_up, test_gap_stays, tear_down);
  g_test_add("/editing/signals/raw-light", Fixture, "sim:rest", set_up, test_signals_match_beats,
             tear_down);
  g_test_add("/editing/signals/electrodes", Fixture, "sim:wrist", set_up, test_signals_match_beats,
             tear_down);
  return g_test_run();
}
