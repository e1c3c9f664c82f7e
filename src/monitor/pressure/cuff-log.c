#include "monitor/pressure/cuff-log.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/pressure/arrival-stage.h"
#include "monitor/pressure/pairing.h"
#include "monitor/review.h"
#include "sensors/name.h"

/* A cuff whose date is this close to ours has just measured. */
#define FRESH_S 120
/* A reading this soon before or after a recording still belongs to it. */
#define SLACK_S 120.0
/* Analysis begins this long before the reading, so that the rhythm is known by then. */
#define LEAD_IN_S 180.0
/* The newest samples of a running recording are not yet in the store. */
#define UNSAVED_S 5.0
/* Clocks differ a little. */
#define MAX_AHEAD_S 300

static const char *const arm_names[] = {NULL, "left", "right"};
static const char *const posture_names[] = {NULL, "sitting", "lying", "standing"};

/* 0 for none. */
static guint
find_name(const char *const *names, guint count, const char *name)
{
  while (--count > 0 && !g_str_equal(name, names[count]))
    continue;
  return count;
}

const char *
myaku_arm_to_name(MyakuArm arm)
{
  return arm < G_N_ELEMENTS(arm_names) ? arm_names[arm] : NULL;
}

gboolean
myaku_arm_from_name(const char *name, MyakuArm *arm)
{
  *arm = find_name(arm_names, G_N_ELEMENTS(arm_names), name);
  return *arm != MYAKU_ARM_UNKNOWN;
}

const char *
myaku_posture_to_name(MyakuPosture posture)
{
  return posture < G_N_ELEMENTS(posture_names) ? posture_names[posture] : NULL;
}

gboolean
myaku_posture_from_name(const char *name, MyakuPosture *posture)
{
  *posture = find_name(posture_names, G_N_ELEMENTS(posture_names), name);
  return *posture != MYAKU_POSTURE_UNKNOWN;
}

char *
myaku_cuff_describe_circumstances(const MyakuCuffEntry *entry)
{
  static const char *const arms[] = {NULL, N_("Left arm"), N_("Right arm")};
  static const char *const postures[] = {NULL, N_("Sitting"), N_("Lying"), N_("Standing")};
  const char *parts[5] = {NULL};
  guint count = 0;

  if (myaku_arm_to_name(entry->arm))
    parts[count++] = _(arms[entry->arm]);
  if (myaku_posture_to_name(entry->posture))
    parts[count++] = _(postures[entry->posture]);
  if (entry->after_exercise)
    parts[count++] = _("After exercise");
  parts[count] = myaku_origin_get_label(entry->origin);
  return g_strjoinv(" · ", (char **)parts);
}

static gboolean
check_entry(const MyakuCuffEntry *entry, GError **error)
{
  if (entry->recording_id == 0 &&
      entry->reading.taken_unix_s > g_get_real_time() / G_USEC_PER_SEC + MAX_AHEAD_S) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("The reading’s time is in the future"));
    return FALSE;
  }
  return myaku_reading_check(entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg, error);
}

static gboolean
check_moment(MyakuStore *store, const MyakuCuffEntry *entry, GError **error)
{
  if (entry->recording_id == 0)
    return TRUE;

  g_autoptr(MyakuRecording) recording =
      myaku_store_get_recording(store, entry->recording_id, error);

  if (!recording)
    return FALSE;

  double slack_s = recording->state == MYAKU_RECORDING_RUNNING ? SLACK_S : UNSAVED_S;

  if (entry->at_s >= 0 && entry->at_s <= recording->duration_s + slack_s)
    return TRUE;
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("%g s is outside the recording, which is %.0f s long"), entry->at_s,
              recording->duration_s);
  return FALSE;
}

/* How long before or after the recording a moment of its clock lies; 0 within it. */
static double
get_distance_s(const MyakuRecording *recording, double at_s)
{
  return fabs(at_s - CLAMP(at_s, 0, recording->duration_s));
}

/* Only a live recording's clock is the wall's. */
static gboolean
find_recording(const GPtrArray *recordings, MyakuCuffEntry *entry)
{
  double nearest_s = SLACK_S;

  for (guint i = 0; i < recordings->len; i++) {
    const MyakuRecording *recording = recordings->pdata[i];
    double at_s = (double)(entry->reading.taken_unix_s - recording->started_unix_s);

    if (recording->origin == MYAKU_ORIGIN_LIVE && get_distance_s(recording, at_s) <= nearest_s) {
      nearest_s = get_distance_s(recording, at_s);
      entry->recording_id = recording->id;
      entry->at_s = CLAMP(at_s, 0, recording->duration_s);
    }
  }
  return entry->recording_id != 0;
}

static gboolean
place_entry(MyakuStore *store, MyakuCuffEntry *entry, GError **error)
{
  if (entry->recording_id != 0)
    return check_moment(store, entry, error);
  if (entry->reading.taken_unix_s == 0)
    entry->reading.taken_unix_s = g_get_real_time() / G_USEC_PER_SEC;

  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, entry->patient_key, error);

  if (recordings && entry->patient_key != 0)
    find_recording(recordings, entry);
  return recordings != NULL;
}

/* The span is centred on the reading, but moves to stay within the recording. So a reading typed
 * during a measurement gets the beats just before it, when the cuff was deflating. */
static gboolean
pair_entry(MyakuStore *store, const MyakuCuffEntry *entry, const MyakuRecording *recording,
           GError **error)
{
  double until_s = fmax(entry->at_s + MYAKU_PAIRING_SPAN_S / 2, MYAKU_PAIRING_SPAN_S);

  if (recording->state == MYAKU_RECORDING_RUNNING &&
      recording->duration_s < fmax(MYAKU_PAIRING_SPAN_S, entry->at_s - UNSAVED_S))
    return TRUE;

  g_autoptr(MyakuResults) results =
      myaku_review_moment(store, recording->id, fmax(0, until_s - LEAD_IN_S), until_s, error);

  return results &&
         myaku_store_set_cuff_pairing(store, entry->key, myaku_pairing_to_variant(results), error);
}

/* Pairs a stored entry if it needs it, and renews the estimates among its recording's results. */
static gboolean
settle_entry(MyakuStore *store, const MyakuCuffEntry *entry, GError **error)
{
  if (entry->recording_id == 0)
    return TRUE;

  g_autoptr(MyakuRecording) recording =
      myaku_store_get_recording(store, entry->recording_id, error);

  if (!recording || (!entry->pairing && !pair_entry(store, entry, recording, error)))
    return FALSE;
  return recording->state == MYAKU_RECORDING_RUNNING ||
         myaku_review_update(store, recording->id, NULL, error);
}

/* The reading is safe by now, so a failure only leaves it waiting. */
static MyakuCuffEntry *
settle_and_fetch(MyakuStore *store, const MyakuCuffEntry *entry, GError **error)
{
  settle_entry(store, entry, NULL);
  return myaku_store_get_cuff(store, entry->key, error);
}

gboolean
myaku_inbox_reading_is_fresh(const MyakuInboxReading *self)
{
  gint64 dated_unix_s = self->reading.taken_unix_s;

  return dated_unix_s == 0 || ABS(dated_unix_s - self->received_unix_s) <= FRESH_S;
}

MyakuCuffEntry
myaku_inbox_reading_to_entry(const MyakuInboxReading *self, gint64 patient_key)
{
  MyakuCuffEntry entry = {
      .patient_key = patient_key, .reading = self->reading, .source = MYAKU_CUFF_DEVICE};

  if (myaku_inbox_reading_is_fresh(self))
    entry.reading.taken_unix_s = self->received_unix_s;
  return entry;
}

char *
myaku_inbox_reading_describe_source(const MyakuInboxReading *self)
{
  g_autofree char *user =
      self->reading.has_user ? g_strdup_printf(_("User %u"), self->reading.user) : NULL;

  return g_strjoin(" · ", myaku_sensor_name_get_label(self->device), user, NULL);
}

MyakuCuffEntry *
myaku_cuff_log_confirm(MyakuStore *store, gint64 inbox_key, const MyakuCuffEntry *entry,
                       GError **error)
{
  MyakuCuffEntry placed = *entry;

  if (!check_entry(entry, error) || !place_entry(store, &placed, error))
    return NULL;

  g_autoptr(MyakuTransaction) transaction = myaku_store_begin(store, error);

  if (!transaction || (inbox_key != 0 && !myaku_store_remove_from_inbox(store, inbox_key, error)))
    return NULL;
  placed.key = myaku_store_add_cuff(store, &placed, error);
  if (placed.key == 0 || !myaku_transaction_commit(transaction, error))
    return NULL;
  g_clear_pointer(&transaction, myaku_transaction_free);
  return settle_and_fetch(store, &placed, error);
}

MyakuCuffEntry *
myaku_cuff_log_add(MyakuStore *store, const MyakuCuffEntry *entry, GError **error)
{
  return myaku_cuff_log_confirm(store, 0, entry, error);
}

static gboolean
shift_entry(MyakuStore *store, MyakuCuffEntry *entry, gint64 shift_s, GError **error)
{
  entry->pairing = NULL;
  if (entry->recording_id == 0)
    return TRUE;

  g_autoptr(MyakuRecording) recording =
      myaku_store_get_recording(store, entry->recording_id, error);

  if (!recording)
    return FALSE;
  entry->at_s += (double)shift_s;
  if (get_distance_s(recording, entry->at_s) > SLACK_S)
    entry->recording_id = 0;
  entry->at_s = entry->recording_id != 0 ? CLAMP(entry->at_s, 0, recording->duration_s) : 0;
  return TRUE;
}

MyakuCuffEntry *
myaku_cuff_log_correct(MyakuStore *store, const MyakuCuffEntry *entry, GError **error)
{
  g_autoptr(MyakuCuffEntry) stored = myaku_store_get_cuff(store, entry->key, error);
  MyakuCuffEntry placed = *entry;

  if (!stored)
    return NULL;

  gint64 shift_s = entry->reading.taken_unix_s - stored->reading.taken_unix_s;

  /* It may have been paired since the caller read it. */
  placed.recording_id = stored->recording_id;
  placed.at_s = stored->at_s;
  placed.pairing = stored->pairing;
  if (shift_s != 0 &&
      !(shift_entry(store, &placed, shift_s, error) && place_entry(store, &placed, error)))
    return NULL;
  /* A wrong reading from a diary must be free to be excluded as it is. */
  if ((!placed.excluded && !check_entry(&placed, error)) ||
      !myaku_store_update_cuff(store, &placed, error))
    return NULL;
  return settle_and_fetch(store, &placed, error);
}

gboolean
myaku_cuff_log_catch_up(MyakuStore *store, gint64 patient_key, GError **error)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(store, patient_key, error);
  g_autoptr(GPtrArray) recordings =
      entries ? myaku_store_list_recordings(store, patient_key, error) : NULL;

  if (!recordings)
    return FALSE;
  for (guint i = 0; i < entries->len; i++) {
    MyakuCuffEntry *entry = entries->pdata[i];

    /* A diary's times are by another clock. */
    if (entry->pairing || entry->source == MYAKU_CUFF_IMPORTED)
      continue;
    if (entry->recording_id == 0 && find_recording(recordings, entry) &&
        !myaku_store_update_cuff(store, entry, error))
      return FALSE;
    if (!settle_entry(store, entry, error))
      return FALSE;
  }
  return TRUE;
}
