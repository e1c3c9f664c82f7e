#include "sensors/sensor.h"

#include <glib/gi18n-lib.h>

typedef struct {
  char *address;
  MyakuSensorListener listener;
  MyakuSink sink;
  gboolean started;
  MyakuSensorState state;
  char *message;
} MyakuSensorPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MyakuSensor, myaku_sensor, G_TYPE_OBJECT)

enum {
  PROP_ADDRESS = 1
};

static MyakuSensorPrivate *
private_of(gpointer self)
{
  return myaku_sensor_get_instance_private(self);
}

static void
myaku_sensor_set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  private_of(object)->address = g_value_dup_string(value);
}

static void
myaku_sensor_finalize(GObject *object)
{
  g_free(private_of(object)->address);
  g_free(private_of(object)->message);
  G_OBJECT_CLASS(myaku_sensor_parent_class)->finalize(object);
}

static void
myaku_sensor_class_init(MyakuSensorClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->set_property = myaku_sensor_set_property;
  object_class->finalize = myaku_sensor_finalize;
  g_object_class_install_property(
      object_class, PROP_ADDRESS,
      g_param_spec_string("address", NULL, NULL, NULL,
                          G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));
}

static void
myaku_sensor_init(MyakuSensor *self)
{
  private_of(self)->state = MYAKU_SENSOR_ENDED;
}

const char *
myaku_sensor_get_address(MyakuSensor *self)
{
  return private_of(self)->address;
}

void
myaku_sensor_start(MyakuSensor *self, const MyakuSensorListener *listener)
{
  MyakuSensorPrivate *priv = private_of(self);

  g_return_if_fail(!priv->started);

  priv->started = TRUE;
  priv->listener = *listener;
  priv->sink = (MyakuSink){listener->received, listener->user_data};
  myaku_sensor_report(self, MYAKU_SENSOR_CONNECTING, NULL);
  MYAKU_SENSOR_GET_CLASS(self)->start(self);
}

void
myaku_sensor_stop(MyakuSensor *self)
{
  MyakuSensorPrivate *priv = private_of(self);

  if (!priv->started)
    return;
  priv->started = FALSE;
  MYAKU_SENSOR_GET_CLASS(self)->stop(self);
  if (priv->state != MYAKU_SENSOR_FAILED && priv->state != MYAKU_SENSOR_ENDED)
    myaku_sensor_report(self, MYAKU_SENSOR_ENDED, NULL);
}

void
myaku_sensor_set_control(MyakuSensor *self, const char *name, gint32 value)
{
  if (private_of(self)->started && MYAKU_SENSOR_GET_CLASS(self)->set_control)
    MYAKU_SENSOR_GET_CLASS(self)->set_control(self, name, value);
}

const char *
myaku_sensor_state_get_label(MyakuSensorState state)
{
  static const char *const labels[] = {
      [MYAKU_SENSOR_CONNECTING] = N_("Connecting…"),
      [MYAKU_SENSOR_CONNECTED] = N_("Connected"),
      [MYAKU_SENSOR_RECONNECTING] = N_("Reconnecting…"),
      [MYAKU_SENSOR_ENDED] = N_("Ended"),
      [MYAKU_SENSOR_FAILED] = N_("Failed"),
  };

  return _(labels[state]);
}

void
myaku_sensor_describe(MyakuSensor *self, MyakuSetup *setup)
{
  const MyakuSensorListener *listener = &private_of(self)->listener;

  listener->described(setup, listener->user_data);
}

const MyakuSink *
myaku_sensor_get_sink(MyakuSensor *self)
{
  return &private_of(self)->sink;
}

void
myaku_sensor_reach(MyakuSensor *self, double time_s)
{
  const MyakuSensorListener *listener = &private_of(self)->listener;

  if (listener->reached)
    listener->reached(time_s, listener->user_data);
}

void
myaku_sensor_report(MyakuSensor *self, MyakuSensorState state, const char *message)
{
  MyakuSensorPrivate *priv = private_of(self);

  if (state == priv->state && g_strcmp0(message, priv->message) == 0)
    return;
  priv->state = state;
  g_free(priv->message);
  priv->message = g_strdup(message);
  priv->listener.changed(state, message, priv->listener.user_data);
}
