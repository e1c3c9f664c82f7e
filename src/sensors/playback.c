#include "sensors/playback.h"

/* Shorter than a frame of the screen, so that traces move evenly. */
#define TICK_MS 10
/* Unpaced, a control must take effect about as soon as a real sensor's would. */
#define FAST_READS_PER_SECOND 20

struct _MyakuPlayback {
  MyakuSensor parent_instance;

  MyakuSource *source;
  MyakuPace pace;
  GSource *timer;
  gint64 started_us;
  gint64 n_reads;
};

G_DEFINE_FINAL_TYPE(MyakuPlayback, myaku_playback, MYAKU_TYPE_SENSOR)

static double
next_position_s(MyakuPlayback *self)
{
  if (self->pace == MYAKU_PACE_FAST)
    return (double)++self->n_reads / FAST_READS_PER_SECOND;
  return (double)(g_get_monotonic_time() - self->started_us) / G_USEC_PER_SEC;
}

static void
report_with_warnings(MyakuPlayback *self, MyakuSensorState state)
{
  const char *const *warnings = myaku_source_get_warnings(self->source);
  g_autofree char *message = *warnings ? g_strjoinv(" ", (char **)warnings) : NULL;

  myaku_sensor_report(MYAKU_SENSOR(self), state, message);
}

static gboolean
on_tick(gpointer user_data)
{
  MyakuPlayback *self = user_data;
  MyakuSensor *sensor = user_data;
  g_autoptr(GError) error = NULL;

  if (!myaku_source_read(self->source, next_position_s(self), myaku_sensor_get_sink(sensor),
                         &error)) {
    myaku_sensor_report(sensor, MYAKU_SENSOR_FAILED, error->message);
    return G_SOURCE_REMOVE;
  }
  myaku_sensor_reach(sensor, myaku_source_get_position_s(self->source));
  if (myaku_source_is_finished(self->source)) {
    report_with_warnings(self, MYAKU_SENSOR_ENDED);
    return G_SOURCE_REMOVE;
  }
  return G_SOURCE_CONTINUE;
}

static void
myaku_playback_start(MyakuSensor *sensor)
{
  MyakuPlayback *self = MYAKU_PLAYBACK(sensor);

  myaku_sensor_describe(sensor, myaku_source_get_setup(self->source));
  report_with_warnings(self, MYAKU_SENSOR_CONNECTED);
  self->started_us = g_get_monotonic_time();
  self->timer = g_timeout_source_new(self->pace == MYAKU_PACE_FAST ? 0 : TICK_MS);
  g_source_set_callback(self->timer, on_tick, self, NULL);
  g_source_attach(self->timer, g_main_context_get_thread_default());
}

static void
myaku_playback_stop(MyakuSensor *sensor)
{
  MyakuPlayback *self = MYAKU_PLAYBACK(sensor);

  g_source_destroy(self->timer);
  g_clear_pointer(&self->timer, g_source_unref);
}

static void
myaku_playback_set_control(MyakuSensor *sensor, const char *name, gint32 value)
{
  myaku_source_set_control(MYAKU_PLAYBACK(sensor)->source, name, value);
}

static void
myaku_playback_finalize(GObject *object)
{
  g_object_unref(MYAKU_PLAYBACK(object)->source);
  G_OBJECT_CLASS(myaku_playback_parent_class)->finalize(object);
}

static void
myaku_playback_class_init(MyakuPlaybackClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_playback_finalize;
  MYAKU_SENSOR_CLASS(klass)->start = myaku_playback_start;
  MYAKU_SENSOR_CLASS(klass)->stop = myaku_playback_stop;
  MYAKU_SENSOR_CLASS(klass)->set_control = myaku_playback_set_control;
}

static void
myaku_playback_init(MyakuPlayback *self)
{
}

MyakuSensor *
myaku_playback_new(const char *address, MyakuSource *source, MyakuPace pace)
{
  MyakuPlayback *self = g_object_new(MYAKU_TYPE_PLAYBACK, "address", address, NULL);

  self->source = g_object_ref(source);
  self->pace = pace;
  return MYAKU_SENSOR(self);
}

gboolean
myaku_sensor_is_unpaced(MyakuSensor *sensor)
{
  return MYAKU_IS_PLAYBACK(sensor) && MYAKU_PLAYBACK(sensor)->pace == MYAKU_PACE_FAST;
}
