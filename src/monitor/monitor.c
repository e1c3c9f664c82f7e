#include "monitor/monitor.h"

#include <math.h>

#include "monitor/acquisition.h"

struct _MyakuMonitor {
  GObject parent_instance;

  MyakuAcquisitionPlan plan;
  MyakuAcquisition *acquisition;

  MyakuSensorState state;
  char *message;
  MyakuSetup *setup;
  MyakuResults *results;
};

G_DEFINE_FINAL_TYPE(MyakuMonitor, myaku_monitor, G_TYPE_OBJECT)

enum {
  DESCRIBED,
  CHANGED,
  UPDATED,
  SECOND,
  EVENT,
  CUFF,
  REMEMBER,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

static void
change_state(MyakuMonitor *self, MyakuLetter *letter)
{
  self->state = letter->state;
  g_free(self->message);
  self->message = g_steal_pointer(&letter->text);
  g_signal_emit(self, signals[CHANGED], 0);
}

static void
update_results(MyakuMonitor *self, MyakuResults *results)
{
  g_autoptr(MyakuResults) old = self->results;

  self->results = myaku_results_ref(results);
  g_signal_emit(self, signals[UPDATED], 0);
}

static void
read_letter(MyakuMonitor *self, MyakuLetter *letter)
{
  switch (letter->kind) {
  case MYAKU_LETTER_DESCRIBED:
    self->setup = g_steal_pointer(&letter->setup);
    g_signal_emit(self, signals[DESCRIBED], 0);
    break;
  case MYAKU_LETTER_STATE:
    change_state(self, letter);
    break;
  case MYAKU_LETTER_RESULTS:
    update_results(self, letter->results);
    break;
  case MYAKU_LETTER_SECOND:
    g_signal_emit(self, signals[SECOND], 0, letter->results);
    break;
  case MYAKU_LETTER_PACKET:
    if (letter->packet->kind == MYAKU_PACKET_CUFF)
      g_signal_emit(self, signals[CUFF], 0, letter->packet->cuff);
    else
      g_signal_emit(self, signals[EVENT], 0, letter->packet);
    break;
  case MYAKU_LETTER_REMEMBER:
    g_signal_emit(self, signals[REMEMBER], 0, letter->text, letter->value);
    break;
  case MYAKU_LETTER_LAST:
    myaku_acquisition_stop(self->acquisition);
    self->state = letter->state;
    if (letter->results)
      update_results(self, letter->results);
    change_state(self, letter);
    break;
  default:
    g_assert_not_reached();
  }
}

/* Only those that wait now, so that a fast sensor cannot hold the context for ever. */
static void
read_letters(gpointer user_data)
{
  MyakuMonitor *self = g_object_ref(user_data);

  for (guint left = myaku_mailbox_count(self->plan.outbox); left > 0; left--) {
    g_autoptr(MyakuLetter) letter = myaku_mailbox_take(self->plan.outbox);

    if (letter)
      read_letter(self, letter);
  }
  g_object_unref(self);
}

static void
myaku_monitor_finalize(GObject *object)
{
  MyakuMonitor *self = MYAKU_MONITOR(object);

  myaku_acquisition_free(self->acquisition);
  myaku_mailbox_free(self->plan.outbox);
  myaku_traces_free(self->plan.traces);
  g_object_unref(self->plan.sensor);
  g_free(self->message);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  g_clear_pointer(&self->results, myaku_results_unref);
  G_OBJECT_CLASS(myaku_monitor_parent_class)->finalize(object);
}

static guint
add_signal(const char *name, guint n_parameters, GType first, GType second)
{
  return g_signal_new(name, MYAKU_TYPE_MONITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                      n_parameters, first, second);
}

static void
myaku_monitor_class_init(MyakuMonitorClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_monitor_finalize;
  signals[DESCRIBED] = add_signal("described", 0, 0, 0);
  signals[CHANGED] = add_signal("changed", 0, 0, 0);
  signals[UPDATED] = add_signal("updated", 0, 0, 0);
  signals[SECOND] = add_signal("second", 1, MYAKU_TYPE_RESULTS, 0);
  signals[EVENT] = add_signal("event", 1, G_TYPE_POINTER, 0);
  signals[CUFF] = add_signal("cuff", 1, G_TYPE_POINTER, 0);
  signals[REMEMBER] = add_signal("remember", 2, G_TYPE_STRING, G_TYPE_VARIANT);
}

static void
myaku_monitor_init(MyakuMonitor *self)
{
  self->acquisition = myaku_acquisition_new();
  self->plan.limit_s = INFINITY;
  self->plan.traces = myaku_traces_new();
  self->plan.outbox = myaku_mailbox_new(g_main_context_get_thread_default(), read_letters, self);
}

MyakuMonitor *
myaku_monitor_new(MyakuSensor *sensor)
{
  MyakuMonitor *self = g_object_new(MYAKU_TYPE_MONITOR, NULL);

  self->plan.sensor = g_object_ref(sensor);
  return self;
}

void
myaku_monitor_set_tap(MyakuMonitor *self, const MyakuMonitorTap *tap)
{
  self->plan.tap = *tap;
}

void
myaku_monitor_set_limit(MyakuMonitor *self, double duration_s)
{
  self->plan.limit_s = duration_s;
}

void
myaku_monitor_start(MyakuMonitor *self)
{
  myaku_acquisition_start(self->acquisition, &self->plan);
}

void
myaku_monitor_stop(MyakuMonitor *self)
{
  myaku_acquisition_stop(self->acquisition);
  read_letters(self);
}

void
myaku_monitor_configure(MyakuMonitor *self, const MyakuPerson *person, GVariant *settings)
{
  myaku_acquisition_post(self->acquisition,
                         (MyakuLetter){MYAKU_LETTER_CONFIGURE, .person = *person,
                                       .value = settings ? g_variant_ref_sink(settings) : NULL});
}

static void
post_packet(MyakuMonitor *self, const MyakuPacket *packet)
{
  myaku_acquisition_post(self->acquisition,
                         (MyakuLetter){MYAKU_LETTER_PACKET, .packet = myaku_packet_copy(packet)});
}

void
myaku_monitor_command(MyakuMonitor *self, const char *name, double value)
{
  post_packet(self, &(MyakuPacket){.kind = MYAKU_PACKET_COMMAND, .name = name, .value = value});
}

void
myaku_monitor_mark(MyakuMonitor *self, double time_s, const char *text)
{
  post_packet(self, &(MyakuPacket){.kind = MYAKU_PACKET_EVENT,
                                   .time_s = time_s,
                                   .name = MYAKU_EVENT_MARK,
                                   .text = text});
}

void
myaku_monitor_notice(MyakuMonitor *self, const char *text)
{
  post_packet(self, &(MyakuPacket){.kind = MYAKU_PACKET_EVENT,
                                   .time_s = myaku_monitor_get_time_s(self),
                                   .name = MYAKU_EVENT_NOTICE,
                                   .text = text});
}

MyakuSensor *
myaku_monitor_get_sensor(MyakuMonitor *self)
{
  return self->plan.sensor;
}

MyakuSensorState
myaku_monitor_get_state(MyakuMonitor *self)
{
  return self->state;
}

gboolean
myaku_monitor_is_running(MyakuMonitor *self)
{
  return self->state != MYAKU_SENSOR_ENDED && self->state != MYAKU_SENSOR_FAILED;
}

const char *
myaku_monitor_get_message(MyakuMonitor *self)
{
  return self->message;
}

MyakuSetup *
myaku_monitor_get_setup(MyakuMonitor *self)
{
  return self->setup;
}

const MyakuChannel *
myaku_monitor_get_signal(MyakuMonitor *self, MyakuSignal signal)
{
  return myaku_traces_get_signal(self->plan.traces, signal);
}

MyakuResults *
myaku_monitor_get_results(MyakuMonitor *self)
{
  return self->results;
}

void
myaku_monitor_replace_results(MyakuMonitor *self, MyakuResults *results)
{
  g_return_if_fail(!myaku_monitor_is_running(self));

  update_results(self, results);
}

double
myaku_monitor_get_time_s(MyakuMonitor *self)
{
  return myaku_traces_get_time_s(self->plan.traces);
}

gint64
myaku_monitor_get_signal_end(MyakuMonitor *self, MyakuSignal signal)
{
  return myaku_traces_get_end(self->plan.traces, signal);
}

void
myaku_monitor_read_signal(MyakuMonitor *self, MyakuSignal signal, gint64 index, double *values,
                          gsize count)
{
  myaku_traces_read(self->plan.traces, signal, index, values, count);
}

GArray *
myaku_monitor_copy_beats(MyakuMonitor *self, MyakuSignal signal, double since_s)
{
  return myaku_traces_copy_beats(self->plan.traces, signal, since_s);
}
