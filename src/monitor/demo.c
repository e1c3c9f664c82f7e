#include "monitor/demo.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "monitor/pressure/cuff-log.h"
#include "monitor/review.h"
#include "monitor/visit.h"
#include "sensors/playback.h"
#include "sensors/simulator/simulator.h"
#include "store/patients.h"

/* Long enough for the screening and for the LF and HF bands. */
#define VISIT_S 150
#define SECONDS_PER_DAY (24 * 60 * 60)

static const struct {
  const char *id;
  const char *name;
  guint age_years;
  MyakuSex sex;
  MyakuRace race;
} patients[] = {
    {"DEMO-1", N_("Demo Patient A"), 45, MYAKU_SEX_FEMALE, MYAKU_RACE_ASIAN},
    {"DEMO-2", N_("Demo Patient B"), 62, MYAKU_SEX_MALE, MYAKU_RACE_WHITE},
    {"DEMO-3", N_("Demo Patient C"), 74, MYAKU_SEX_FEMALE, MYAKU_RACE_BLACK},
};

static const struct {
  const char *patient_id;
  guint days_ago;
  guint n_cuff_readings;
  const char *scenario;
} visits[] = {
    {"DEMO-1", 270, 1, "rest,seed=11,age=44,cvrr=2.9"},
    {"DEMO-1", 150, 1, "rest,seed=12,age=45,cvrr=3.3"},
    {"DEMO-1", 1, 4, "rest,seed=13,age=45,cvrr=3.8,from=40,until=600,ramp=90,pressure-change=24"},
    {"DEMO-2", 400, 1, "rest,seed=21,age=61,cvrr=2.6,systolic=134,diastolic=84"},
    {"DEMO-2", 200, 1, "rest,seed=22,age=62,cvrr=2.0,systolic=139,diastolic=86"},
    {"DEMO-2", 14, 1, "rest,seed=23,age=62,cvrr=1.4,systolic=146,diastolic=90"},
    {"DEMO-3", 60, 1, "fibrillation,seed=31"},
};

const char *
myaku_demo_get_address(void)
{
  return "sim:rest";
}

gint64
myaku_demo_add_patients(MyakuStore *store, GError **error)
{
  gint64 key = 0;

  for (gsize i = G_N_ELEMENTS(patients); i-- > 0;) {
    MyakuPatient patient = {
        .id = (char *)patients[i].id,
        .name = _(patients[i].name),
        .sex = patients[i].sex,
        .race = patients[i].race,
        .notes = _("Fictitious. Every recording is simulated."),
    };

    g_date_set_time_t(&patient.born, (time_t)(g_get_real_time() / G_USEC_PER_SEC));
    g_date_subtract_months(&patient.born, patients[i].age_years * 12 + 7);
    if (!(key = myaku_store_add_patient(store, &patient, error)))
      return 0;
  }
  return key;
}

/* What a cuff would have shown, at even times through the visit. */
static gboolean
add_cuff_readings(MyakuStore *store, MyakuSimulator *simulator, MyakuCuffEntry entry, guint count,
                  GError **error)
{
  for (guint i = 1; i <= count; i++) {
    entry.at_s = (double)VISIT_S * i / (count + 1);

    MyakuVitals truth = myaku_simulator_get_vitals(simulator, entry.at_s);

    entry.reading = (MyakuCuffReading){round(truth.systolic_mmhg), round(truth.diastolic_mmhg)};

    g_autoptr(MyakuCuffEntry) stored = myaku_cuff_log_add(store, &entry, error);

    if (!stored)
      return FALSE;
  }
  return TRUE;
}

static gboolean
run_to_end(MyakuVisit *visit, GError **error)
{
  myaku_visit_start(visit);
  while (!myaku_visit_is_finished(visit) && !myaku_visit_get_problem(visit))
    g_main_context_iteration(g_main_context_get_thread_default(), TRUE);
  if (!myaku_visit_is_finished(visit))
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_FAILED, myaku_visit_get_problem(visit));
  return myaku_visit_is_finished(visit);
}

static gboolean
add_visit(MyakuStore *store, gsize row, GError **error)
{
  g_autoptr(MyakuPatient) patient = myaku_store_find_patient(store, visits[row].patient_id, error);
  g_autoptr(MyakuSource) simulator =
      patient ? myaku_simulator_new(visits[row].scenario, error) : NULL;

  if (!simulator)
    return FALSE;

  g_autofree char *address = g_strconcat("sim:", visits[row].scenario, NULL);
  g_autoptr(MyakuSensor) sensor = myaku_playback_new(address, simulator, MYAKU_PACE_FAST);
  g_autoptr(MyakuVisit) visit = myaku_visit_new(store, sensor, patient->key);

  myaku_visit_set_start_time(visit, g_get_real_time() / G_USEC_PER_SEC -
                                        (gint64)visits[row].days_ago * SECONDS_PER_DAY);
  myaku_monitor_set_limit(myaku_visit_get_monitor(visit), VISIT_S);
  if (!run_to_end(visit, error))
    return FALSE;

  MyakuCuffEntry entry = {.patient_key = patient->key,
                          .recording_id = myaku_visit_get_recording_id(visit),
                          .arm = MYAKU_ARM_LEFT,
                          .posture = MYAKU_POSTURE_SITTING};

  return add_cuff_readings(store, MYAKU_SIMULATOR(simulator), entry, visits[row].n_cuff_readings,
                           error) &&
         myaku_review_update(store, entry.recording_id, NULL, error);
}

gboolean
myaku_demo_add_visits(MyakuStore *store, GCancellable *cancellable, GError **error)
{
  g_autoptr(GMainContext) context = g_main_context_new();
  gboolean added = TRUE;

  g_main_context_push_thread_default(context);
  for (gsize i = 0; added && i < G_N_ELEMENTS(visits); i++)
    added = !g_cancellable_set_error_if_cancelled(cancellable, error) && add_visit(store, i, error);
  g_main_context_pop_thread_default(context);
  return added;
}
