/* What the parts of one window share: the clinic's store, the chosen patient and the measurement.
 * Every page and dialog is given its window's workspace, and follows it through these signals,
 * which outlast any one measurement:
 *
 *   patient-changed ()     another patient was chosen, they were edited, or an age was typed
 *   visit-changed ()       a measurement began, was described, changed state, finished or was put
 *                          away, or saving it failed or works again
 *   updated ()             myaku_workspace_get_results() gives something new, or NULL
 *   second (MyakuResults *)          the monitor's signal of that name
 *   event (const MyakuPacket *)      likewise
 *   cuff (const MyakuCuffReading *)  from the sensor or from the cuff beside it
 *   cuff-changed ()        the cuff beside the sensor came, went or changed state
 */
#pragma once

#include <adwaita.h>

#include "monitor/visit.h"
#include "store/patient.h"
#include "store/store.h"

#define MYAKU_TYPE_WORKSPACE (myaku_workspace_get_type())
G_DECLARE_FINAL_TYPE(MyakuWorkspace, myaku_workspace, MYAKU, WORKSPACE, GObject)

/* The window disposes of its workspace, which ends the measurement. */
MyakuWorkspace *myaku_workspace_new(GtkWindow *window, AdwToastOverlay *toasts, MyakuStore *store);

/* The parent for dialogs. NULL once the window is gone. */
GtkWindow *myaku_workspace_get_window(MyakuWorkspace *self);
MyakuStore *myaku_workspace_get_store(MyakuWorkspace *self);
/* The preferences of the window. Clinical settings are in the store. */
GSettings *myaku_workspace_get_settings(MyakuWorkspace *self);
/* Adds "win." actions, whose callbacks get `user_data`. */
void myaku_workspace_add_actions(MyakuWorkspace *self, const GActionEntry *entries, gsize count,
                                 gpointer user_data);
void myaku_workspace_enable_action(MyakuWorkspace *self, const char *name, gboolean enabled);

/* The chosen patient, lent until "patient-changed", and their key; NULL and 0 for none. */
const MyakuPatient *myaku_workspace_get_patient(MyakuWorkspace *self);
gint64 myaku_workspace_get_patient_key(MyakuWorkspace *self);
/* In mid-measurement this asks first, so the answer may come later. "patient-changed" follows
 * either way, so that a list can put its selection back. */
void myaku_workspace_choose_patient(MyakuWorkspace *self, gint64 patient_key);
/* A question to connect and present before a file goes to the chosen patient. Its responses are
 * "patient", "unassigned" and "cancel". */
AdwMessageDialog *myaku_workspace_ask_whose_file(MyakuWorkspace *self, const char *path);
/* The chosen patient as of today, or else what was typed about someone unregistered. */
MyakuPerson myaku_workspace_get_person(MyakuWorkspace *self);
void myaku_workspace_set_typed_person(MyakuWorkspace *self, const MyakuPerson *person);

/* All three start measuring, and ask first if that would end a running measurement or put
 * a file in a patient's record. An address that cannot be opened is reported to the user. The path
 * names a source that was read from it. */
void myaku_workspace_start(MyakuWorkspace *self, const char *address);
void myaku_workspace_start_sensor(MyakuWorkspace *self, MyakuSensor *sensor);
void myaku_workspace_start_source(MyakuWorkspace *self, const char *path, MyakuSource *source);
void myaku_workspace_stop(MyakuWorkspace *self);
gboolean myaku_workspace_is_measuring(MyakuWorkspace *self);
/* Measuring, with a sensor that has answered. */
gboolean myaku_workspace_is_recording(MyakuWorkspace *self);
/* Why this or an earlier measurement is not reaching the disk; NULL while all is well. */
const char *myaku_workspace_get_problem(MyakuWorkspace *self);
/* The address that Start would use: this window's last, else the device used last. May be NULL. */
const char *myaku_workspace_get_address(MyakuWorkspace *self);
/* What that sensor calls itself; its address until it has answered. */
const char *myaku_workspace_get_sensor_name(MyakuWorkspace *self);

/* The running measurement, or the last one until another patient is chosen; else NULL. */
MyakuVisit *myaku_workspace_get_visit(MyakuWorkspace *self);
MyakuMonitor *myaku_workspace_get_monitor(MyakuWorkspace *self);
MyakuResults *myaku_workspace_get_results(MyakuWorkspace *self);

/* Listens to a cuff beside the sensor, without recording it. NULL disconnects. */
void myaku_workspace_set_cuff(MyakuWorkspace *self, MyakuSensor *cuff);
MyakuMonitor *myaku_workspace_get_cuff(MyakuWorkspace *self);

/* The text is plain, never markup. A toast suits what went well, a dialog what did not; a
 * cancelled operation shows nothing. */
void myaku_workspace_toast(MyakuWorkspace *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
void myaku_workspace_add_toast(MyakuWorkspace *self, AdwToast *toast);
void myaku_workspace_show_error(MyakuWorkspace *self, const char *heading, const GError *error);
