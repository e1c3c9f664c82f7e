#include "report/subject.h"

#include <glib/gi18n-lib.h>

#include "store/settings.h"

static char *
dup_text_setting(GVariant *settings, const char *key)
{
  char *text;

  return g_variant_lookup(settings, key, "s", &text) ? text : g_strdup("");
}

static void
leave_out_identity(MyakuSubject *self)
{
  char *const texts[] = {self->recording->sensor, self->recording->address, self->recording->notes,
                         self->clinic_name, self->clinic_address};

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    *texts[i] = '\0';
  g_clear_pointer(&self->recording->patient_id, g_free);
  g_clear_pointer(&self->patient, myaku_patient_free);
  for (guint i = 0; i < self->events->len; i++)
    g_clear_pointer(&g_array_index(self->events, MyakuEvent, i).text, g_free);
}

MyakuSubject *
myaku_subject_load(MyakuStore *store, gint64 recording_id, gboolean anonymous, GError **error)
{
  g_autoptr(MyakuSubject) self = g_new0(MyakuSubject, 1);
  g_autoptr(GVariant) clinic = NULL;

  self->store = g_object_ref(store);
  self->anonymous = anonymous;
  if (!(self->recording = myaku_store_get_recording(store, recording_id, error)) ||
      !myaku_review_load_person(store, self->recording, &self->patient, &self->person, error) ||
      !(self->setup = myaku_store_get_setup(store, recording_id, error)) ||
      !(self->events = myaku_store_list_events(store, recording_id, NULL, error)) ||
      !(clinic = myaku_store_get_settings(store, 0, NULL, error)))
    return NULL;
  self->started = g_date_time_new_from_unix_local(self->recording->started_unix_s);
  self->clinic_name = dup_text_setting(clinic, "clinic-name");
  self->clinic_address = dup_text_setting(clinic, "clinic-address");
  if (anonymous)
    leave_out_identity(self);
  return g_steal_pointer(&self);
}

void
myaku_subject_free(MyakuSubject *self)
{
  g_object_unref(self->store);
  g_clear_pointer(&self->recording, myaku_recording_free);
  g_clear_pointer(&self->patient, myaku_patient_free);
  g_clear_pointer(&self->started, g_date_time_unref);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  g_clear_pointer(&self->events, g_array_unref);
  g_free(self->clinic_name);
  g_free(self->clinic_address);
  g_free(self);
}

MyakuReview *
myaku_subject_review(const MyakuSubject *self, const MyakuAnalyzerOutput *output,
                     const MyakuProgress *progress, GError **error)
{
  g_autoptr(MyakuReview) review = myaku_review_new(self->store, self->recording->id, output, error);

  if (!review || !myaku_review_run(review, progress, error) || !myaku_review_save(review, error))
    return NULL;
  return g_steal_pointer(&review);
}

gboolean
myaku_event_raises_alarm(const MyakuEvent *event)
{
  return g_str_equal(event->category, MYAKU_EVENT_ALARM) && event->value > 0;
}

char *
myaku_event_to_text(const MyakuEvent *event, gboolean translated)
{
  MyakuPhrase phrase = event->phrase.text ? event->phrase : MYAKU_PHRASE(N_("Mark"));

  if (event->text && *event->text)
    return g_strdup(event->text);
  return translated ? myaku_phrase_translate(&phrase) : myaku_phrase_to_english(&phrase);
}

const char *
myaku_origin_get_tag(MyakuOrigin origin)
{
  if (origin == MYAKU_ORIGIN_LIVE)
    return NULL;
  return origin == MYAKU_ORIGIN_SIMULATED ? "simulated" : "replayed";
}
