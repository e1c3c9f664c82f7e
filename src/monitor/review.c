#include "monitor/review.h"

#include <math.h>

#include "monitor/noise-mask.h"
#include "monitor/settings.h"
#include "store/findings.h"
#include "store/patients.h"
#include "store/replay.h"
#include "store/settings.h"

/* A recording's detail: an a{sv} with "age", "sex" and "pacemaker", each only if known. */
#define TYPED_PERSON_KEY "typed-person"

typedef struct {
  GArray *noise[MYAKU_N_BEAT_SIGNALS];
  GArray *beats[MYAKU_N_BEAT_SIGNALS]; /* NULL where they are to be detected */
} Edits;

static void
edits_clear(Edits *edits)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    g_clear_pointer(&edits->noise[signal], g_array_unref);
    g_clear_pointer(&edits->beats[signal], g_array_unref);
  }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Edits, edits_clear)

gboolean
myaku_review_keep_person(MyakuStore *store, gint64 recording_id, const MyakuPerson *person,
                         GError **error)
{
  g_autoptr(GVariantDict) known = g_variant_dict_new(NULL);

  if (person->has_age)
    g_variant_dict_insert(known, "age", "u", person->age_years);
  if (person->sex != MYAKU_SEX_UNKNOWN)
    g_variant_dict_insert(known, "sex", "s", myaku_sex_to_name(person->sex));
  if (person->has_pacemaker)
    g_variant_dict_insert(known, "pacemaker", "b", TRUE);
  return myaku_store_set_recording_detail(store, recording_id, TYPED_PERSON_KEY,
                                          g_variant_dict_end(known), error);
}

static gboolean
load_typed_person(MyakuStore *store, gint64 recording_id, MyakuPerson *person, GError **error)
{
  g_autoptr(GVariant) details = myaku_store_get_recording_details(store, recording_id, error);
  g_autoptr(GVariant) known =
      details ? g_variant_lookup_value(details, TYPED_PERSON_KEY, G_VARIANT_TYPE_VARDICT) : NULL;
  const char *sex;

  *person = (MyakuPerson){0};
  if (known) {
    person->has_age = g_variant_lookup(known, "age", "u", &person->age_years);
    if (g_variant_lookup(known, "sex", "&s", &sex))
      myaku_sex_from_name(sex, &person->sex);
    g_variant_lookup(known, "pacemaker", "b", &person->has_pacemaker);
  }
  return details != NULL;
}

gboolean
myaku_review_load_person(MyakuStore *store, const MyakuRecording *recording, MyakuPatient **patient,
                         MyakuPerson *person, GError **error)
{
  *patient = NULL;
  if (recording->patient_key == 0)
    return load_typed_person(store, recording->id, person, error);
  *patient = myaku_store_get_patient(store, recording->patient_key, error);
  *person = myaku_patient_get_person(*patient, recording->started_unix_s);
  return *patient != NULL;
}

/* Marking noise leaves the beats around it as the clinician saw them. */
static gboolean
load_edits(MyakuReview *self, MyakuSignal signal, Edits *edits, GError **error)
{
  gint64 id = self->recording->id;
  g_autoptr(GArray) beats = NULL;
  GArray *noise = edits->noise[signal] = myaku_store_get_noise(self->store, id, signal, error);

  if (!noise || !myaku_store_get_beats(self->store, id, signal, MYAKU_BEATS_EDITED, &beats, error))
    return FALSE;
  if (!beats && noise->len > 0 &&
      !myaku_store_get_beats(self->store, id, signal, MYAKU_BEATS_DETECTED, &beats, error))
    return FALSE;
  self->edited[signal] = beats || noise->len > 0;
  edits->beats[signal] = beats ? myaku_noise_mask_beats(beats, noise) : NULL;
  return TRUE;
}

typedef enum {
  CALIBRATION_OF_VISIT,
  CALIBRATION_OF_TODAY,
} Calibration;

static gboolean
prepare_analysis(MyakuReview *self, double from_s, Calibration calibration,
                 const MyakuAnalyzerOutput *output, GError **error)
{
  g_autoptr(MyakuSource) raw =
      myaku_store_open_source(self->store, self->recording->id, from_s, error);
  MyakuAnalyzerOptions options = {.person = self->person};
  g_auto(Edits) edits = {0};

  if (!raw)
    return FALSE;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    if (!load_edits(self, signal, &edits, error))
      return FALSE;
    options.given_beats[signal] = edits.beats[signal];
  }

  MyakuSetup *setup = myaku_source_get_setup(raw);
  g_autoptr(GVariant) settings =
      myaku_gather_settings(self->store, self->recording->patient_key, setup,
                            calibration == CALIBRATION_OF_VISIT ? self->recording : NULL, error);

  if (!settings)
    return FALSE;
  options.settings = settings;
  if (output)
    options.output = *output;
  self->source = myaku_noise_mask_new(raw, edits.noise);
  self->analyzer = myaku_analyzer_new(setup, &options);
  return TRUE;
}

static MyakuReview *
open_review(MyakuStore *store, gint64 recording_id, double from_s, Calibration calibration,
            const MyakuAnalyzerOutput *output, GError **error)
{
  g_autoptr(MyakuReview) self = g_new0(MyakuReview, 1);

  self->store = g_object_ref(store);
  self->recording = myaku_store_get_recording(store, recording_id, error);
  if (!self->recording ||
      !myaku_review_load_person(store, self->recording, &self->patient, &self->person, error) ||
      !prepare_analysis(self, from_s, calibration, output, error))
    return NULL;
  return g_steal_pointer(&self);
}

MyakuReview *
myaku_review_new(MyakuStore *store, gint64 recording_id, const MyakuAnalyzerOutput *output,
                 GError **error)
{
  return open_review(store, recording_id, 0, CALIBRATION_OF_VISIT, output, error);
}

MyakuReview *
myaku_review_new_as_of_today(MyakuStore *store, gint64 recording_id,
                             const MyakuAnalyzerOutput *output, GError **error)
{
  return open_review(store, recording_id, 0, CALIBRATION_OF_TODAY, output, error);
}

MyakuResults *
myaku_review_moment(MyakuStore *store, gint64 recording_id, double from_s, double until_s,
                    GError **error)
{
  g_autoptr(MyakuReview) self =
      open_review(store, recording_id, from_s, CALIBRATION_OF_TODAY, NULL, error);

  if (!self || !myaku_analyzer_read(self->analyzer, self->source, until_s, NULL, error))
    return NULL;
  return myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_NOW);
}

void
myaku_review_free(MyakuReview *self)
{
  g_clear_pointer(&self->results, myaku_results_unref);
  g_clear_pointer(&self->analyzer, myaku_analyzer_free);
  g_clear_object(&self->source);
  g_clear_pointer(&self->patient, myaku_patient_free);
  g_clear_pointer(&self->recording, myaku_recording_free);
  g_object_unref(self->store);
  g_free(self);
}

gboolean
myaku_review_run(MyakuReview *self, const MyakuProgress *progress, GError **error)
{
  g_return_val_if_fail(self->results == NULL, FALSE);

  if (!myaku_analyzer_read(self->analyzer, self->source, INFINITY, progress, error))
    return FALSE;
  self->results = myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_WHOLE);
  return TRUE;
}

/* Results that were worked out for one patient must not be filed under another. */
static gboolean
check_still_applies(MyakuReview *self, gboolean *applies, GError **error)
{
  g_autoptr(MyakuRecording) now =
      myaku_store_get_recording(self->store, self->recording->id, error);

  *applies = now && now->patient_key == self->recording->patient_key;
  return now != NULL;
}

gboolean
myaku_review_save(MyakuReview *self, GError **error)
{
  gint64 id = self->recording->id;
  gboolean applies;

  if (self->recording->state == MYAKU_RECORDING_RUNNING)
    return TRUE;

  g_autoptr(MyakuTransaction) transaction = myaku_store_begin(self->store, error);

  if (!transaction || !check_still_applies(self, &applies, error))
    return FALSE;
  if (!applies)
    return TRUE;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    if (!self->edited[signal] &&
        !myaku_store_set_beats(self->store, id, signal, MYAKU_BEATS_DETECTED,
                               myaku_analyzer_get_beats(self->analyzer, signal), error))
      return FALSE;
  return myaku_store_set_results(self->store, id, &self->results->measures, error) &&
         myaku_transaction_commit(transaction, error);
}

gboolean
myaku_review_update(MyakuStore *store, gint64 recording_id, const MyakuProgress *progress,
                    GError **error)
{
  g_autoptr(MyakuReview) review = myaku_review_new(store, recording_id, NULL, error);

  return review && myaku_review_run(review, progress, error) && myaku_review_save(review, error);
}

gboolean
myaku_review_update_due(MyakuStore *store, gint64 patient_key, const MyakuProgress *progress,
                        GError **error)
{
  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, patient_key, error);

  for (guint i = 0; recordings && i < recordings->len; i++) {
    const MyakuRecording *recording = g_ptr_array_index(recordings, i);

    if (myaku_review_is_due(recording) &&
        !myaku_review_update(store, recording->id, progress, error))
      return FALSE;
  }
  return recordings != NULL;
}

gboolean
myaku_review_is_due(const MyakuRecording *recording)
{
  return recording->state != MYAKU_RECORDING_RUNNING &&
         (!recording->results_version || recording->results_outdated);
}
