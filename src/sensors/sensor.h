/* Something that sends packets as time passes: a device, the simulator or a replayed file.
 *
 * A sensor may be made on any thread. From start() to stop() it belongs to the thread that started
 * it, and works in that thread's default main context. */
#pragma once

#include <gio/gio.h>

#include "core/packet.h"
#include "core/setup.h"

#define MYAKU_TYPE_SENSOR (myaku_sensor_get_type())
G_DECLARE_DERIVABLE_TYPE(MyakuSensor, myaku_sensor, MYAKU, SENSOR, GObject)

typedef enum {
  MYAKU_SENSOR_CONNECTING,
  MYAKU_SENSOR_CONNECTED,    /* data is arriving */
  MYAKU_SENSOR_RECONNECTING, /* data stopped or never came; the sensor keeps trying by itself */
  MYAKU_SENSOR_ENDED,        /* a file is through, or the sensor was stopped */
  MYAKU_SENSOR_FAILED,       /* trying again would not help */
} MyakuSensorState;

typedef struct {
  /* Once, before the first packet. After a lost link the same sample clock goes on, with a gap. */
  void (*described)(MyakuSetup *setup, gpointer user_data);
  void (*received)(const MyakuPacket *packet, gpointer user_data);
  /* The translated message says what is wrong and what to do; it may be NULL. */
  void (*changed)(MyakuSensorState state, const char *message, gpointer user_data);
  /* Optional. All before this time has come. Only playback knows that; a device never says it. */
  void (*reached)(double time_s, gpointer user_data);
  gpointer user_data;
} MyakuSensorListener;

struct _MyakuSensorClass {
  GObjectClass parent_class;

  void (*start)(MyakuSensor *self);
  /* Leaves the device idle and nothing pending in the main context. */
  void (*stop)(MyakuSensor *self);
  /* Optional. May be called from within the listener. */
  void (*set_control)(MyakuSensor *self, const char *name, gint32 value);
};

/* The construct-only property "address". */
const char *myaku_sensor_get_address(MyakuSensor *self);

void myaku_sensor_start(MyakuSensor *self, const MyakuSensorListener *listener);
void myaku_sensor_stop(MyakuSensor *self);
void myaku_sensor_set_control(MyakuSensor *self, const char *name, gint32 value);

/* Translated. */
const char *myaku_sensor_state_get_label(MyakuSensorState state);

/* For subclasses. A state and message that were reported last are not reported again. */
void myaku_sensor_describe(MyakuSensor *self, MyakuSetup *setup);
const MyakuSink *myaku_sensor_get_sink(MyakuSensor *self);
void myaku_sensor_reach(MyakuSensor *self, double time_s);
void myaku_sensor_report(MyakuSensor *self, MyakuSensorState state, const char *message);
