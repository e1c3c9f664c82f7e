/* One running measurement. Its sensor and its analysis work on a thread of their own, so a stalled
 * window loses no sample. Call it from the thread that made it, where its signals come too:
 *
 *   described ()                the setup and the signals are known
 *   changed ()                  the state or its message changed
 *   updated ()                  there are new results, a few times a second
 *   second (MyakuResults *)     the results at each whole second of the sample clock
 *   event (const MyakuPacket *) a mark, a gain change, an alarm, a notice or a sensor's STATE
 *   cuff (const MyakuCuffReading *)  a cuff sent a reading, which may be anyone's
 *   remember (const char *key, GVariant *value)  a setting to keep for this patient and sensor
 */
#pragma once

#include "analysis/analyzer.h"
#include "sensors/sensor.h"

#define MYAKU_TYPE_MONITOR (myaku_monitor_get_type())
G_DECLARE_FINAL_TYPE(MyakuMonitor, myaku_monitor, MYAKU, MONITOR, GObject)

/* Sees the whole stream on the monitor's thread: the sensor's packets, commands and events. */
typedef struct {
  /* Before any packet. May return the settings for this sensor, which the monitor then owns. */
  GVariant *(*described)(MyakuSetup *setup, gpointer user_data);
  void (*received)(const MyakuPacket *packet, gpointer user_data);
  gpointer user_data;
} MyakuMonitorTap;

MyakuMonitor *myaku_monitor_new(MyakuSensor *sensor);

/* Before the start. The monitor ends by itself at `duration_s` on the sample clock. */
void myaku_monitor_set_tap(MyakuMonitor *self, const MyakuMonitorTap *tap);
void myaku_monitor_set_limit(MyakuMonitor *self, double duration_s);

/* A monitor runs once. Stopping waits for its thread. */
void myaku_monitor_start(MyakuMonitor *self);
void myaku_monitor_stop(MyakuMonitor *self);

/* At any time. NULL settings keep those in force. */
void myaku_monitor_configure(MyakuMonitor *self, const MyakuPerson *person, GVariant *settings);
/* Sends a command to the analysis; each stage's header names those that it takes. */
void myaku_monitor_command(MyakuMonitor *self, const char *name, double value);
/* Marks a moment of the sample clock with the clinician's note, which may be empty. */
void myaku_monitor_mark(MyakuMonitor *self, double time_s, const char *text);
/* Tells the clinician something, and keeps it in the recording. */
void myaku_monitor_notice(MyakuMonitor *self, const char *text);

MyakuSensor *myaku_monitor_get_sensor(MyakuMonitor *self);
MyakuSensorState myaku_monitor_get_state(MyakuMonitor *self);
/* Neither ended nor failed. */
gboolean myaku_monitor_is_running(MyakuMonitor *self);
/* These three are NULL while there is none. */
const char *myaku_monitor_get_message(MyakuMonitor *self);
MyakuSetup *myaku_monitor_get_setup(MyakuMonitor *self);
const MyakuChannel *myaku_monitor_get_signal(MyakuMonitor *self, MyakuSignal signal);
/* The latest results, NULL before the first, and lent until the next "updated". They are of the
 * moment while it runs, and of the whole measurement once it has ended. */
MyakuResults *myaku_monitor_get_results(MyakuMonitor *self);
/* After the end: shows these results, as they were saved, in place of the monitor's own. */
void myaku_monitor_replace_results(MyakuMonitor *self, MyakuResults *results);

/* For drawing, at any rate: these read the newest data without waiting for a signal. */

double myaku_monitor_get_time_s(MyakuMonitor *self);
/* The index after the newest sample of a signal. */
gint64 myaku_monitor_get_signal_end(MyakuMonitor *self, MyakuSignal signal);
/* Fills `values`, with NAN in gaps and for what is older than a minute. */
void myaku_monitor_read_signal(MyakuMonitor *self, MyakuSignal signal, gint64 index, double *values,
                               gsize count);
/* A new list of the beats since a time, of the last ten minutes at most. */
GArray *myaku_monitor_copy_beats(MyakuMonitor *self, MyakuSignal signal, double since_s);
