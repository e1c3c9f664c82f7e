/* A monitor joined to the clinic: it applies the patient's and the sensor's settings, records
 * everything, and saves the results at the end. Its signals come on the thread that made it:
 *
 *   recording ()  the recording exists and has its id
 *   problem ()    saving has failed or works again; see myaku_visit_get_problem()
 *   finished ()   the monitor has ended, and the recording is closed and has its results
 */
#pragma once

#include "monitor/monitor.h"
#include "store/store.h"

#define MYAKU_TYPE_VISIT (myaku_visit_get_type())
G_DECLARE_FINAL_TYPE(MyakuVisit, myaku_visit, MYAKU, VISIT, GObject)

/* Patients and recordings are named by their row in the store; 0 is none. */
MyakuVisit *myaku_visit_new(MyakuStore *store, MyakuSensor *sensor, gint64 patient_key);
MyakuMonitor *myaku_visit_get_monitor(MyakuVisit *self);

/* Before the start: dates the recording other than now. */
void myaku_visit_set_start_time(MyakuVisit *self, gint64 unix_s);
void myaku_visit_start(MyakuVisit *self);
/* Ends the monitor; "finished" follows. While saving fails it keeps trying, with a problem set. */
void myaku_visit_stop(MyakuVisit *self);
gboolean myaku_visit_is_finished(MyakuVisit *self);

/* Waits until all that was measured so far is on the disk, unless saving fails. */
void myaku_visit_flush(MyakuVisit *self);

gint64 myaku_visit_get_recording_id(MyakuVisit *self);
/* Why samples are not reaching the disk, translated; NULL while all is well. */
const char *myaku_visit_get_problem(MyakuVisit *self);

/* Gives the whole recording, past and to come, to this patient. */
gboolean myaku_visit_set_patient(MyakuVisit *self, gint64 patient_key, GError **error);
/* What was typed about someone who is not registered. It counts while there is no patient. */
void myaku_visit_set_person(MyakuVisit *self, const MyakuPerson *person);
/* Reads the patient, the settings and the calibration again, at once. It also does so by itself
 * soon after the store changes. */
void myaku_visit_reload(MyakuVisit *self);
