#include "support/clinic.h"

#include "sensors/address.h"
#include "store/patients.h"

MyakuStore *
myaku_test_store_new(void)
{
  g_autoptr(GError) error = NULL;
  MyakuStore *store = myaku_store_open_temporary(&error);

  g_assert_no_error(error);
  return store;
}

gint64
myaku_test_add_patient(MyakuStore *store, const char *id, const char *name)
{
  MyakuPatient patient = {.id = (char *)id, .name = (char *)name, .sex = MYAKU_SEX_FEMALE};
  g_autoptr(GError) error = NULL;

  g_date_set_dmy(&patient.born, 4, G_DATE_MARCH, 1975);

  gint64 key = myaku_store_add_patient(store, &patient, &error);

  g_assert_no_error(error);
  return key;
}

MyakuVisit *
myaku_test_visit_new(MyakuStore *store, const char *address, gint64 patient_key, double duration_s)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_FAST, &error);

  g_assert_no_error(error);

  MyakuVisit *visit = myaku_visit_new(store, sensor, patient_key);

  myaku_monitor_set_limit(myaku_visit_get_monitor(visit), duration_s);
  return visit;
}

void
myaku_test_visit_await(MyakuVisit *visit)
{
  while (!myaku_visit_is_finished(visit))
    g_main_context_iteration(NULL, TRUE);
}

gint64
myaku_test_record(MyakuStore *store, const char *address, gint64 patient_key, double duration_s)
{
  g_autoptr(MyakuVisit) visit = myaku_test_visit_new(store, address, patient_key, duration_s);

  myaku_visit_start(visit);
  myaku_test_visit_await(visit);
  return myaku_visit_get_recording_id(visit);
}
