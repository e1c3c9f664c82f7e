#include "monitor/acquisition.h"

#include <math.h>

#include "monitor/alarms/alarm-stage.h"
#include "monitor/device-clock.h"
#include "sensors/playback.h"

/* How often there are new results: often enough for a meter to look alive. */
#define TICK_MS 200
/* An hour of beats serves every live figure, and keeps memory flat. */
#define HISTORY_S 3600.0
/* An unpaced sensor waits while this many letters are unread. */
#define MAX_UNREAD 32
#define UNREAD_WAIT_US 500

struct _MyakuAcquisition {
  GMainContext *context;
  MyakuMailbox *inbox;
  GThread *thread;
  MyakuAcquisitionPlan plan;

  /* The thread's own. */
  MyakuPerson person;
  GVariant *settings;
  MyakuAnalyzer *analyzer;
  MyakuDeviceClock *clock; /* NULL in playback, which tells its own time */
  MyakuSensorState state;
  char *message;
  gboolean no_data;
  gboolean ending;
};

static double
wall_s(void)
{
  return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static void
send_letter(MyakuAcquisition *self, MyakuLetter letter)
{
  myaku_mailbox_post(self->plan.outbox, letter);
}

/* Gives a packet to the tap, and to the monitor if it is of a kind that is shown. */
static void
pass_on(const MyakuPacket *packet, gpointer user_data)
{
  MyakuAcquisition *self = user_data;
  const MyakuMonitorTap *tap = &self->plan.tap;

  if (tap->received && packet->kind != MYAKU_PACKET_CUFF)
    tap->received(packet, tap->user_data);
  if (packet->kind == MYAKU_PACKET_EVENT || packet->kind == MYAKU_PACKET_STATE ||
      packet->kind == MYAKU_PACKET_CUFF)
    send_letter(self, (MyakuLetter){MYAKU_LETTER_PACKET, .packet = myaku_packet_copy(packet)});
}

static void
take_packet(MyakuAcquisition *self, const MyakuPacket *packet)
{
  if (packet->kind != MYAKU_PACKET_EVENT && packet->kind != MYAKU_PACKET_CUFF)
    myaku_analyzer_push(self->analyzer, packet);
  pass_on(packet, self);
}

static void
advance(double time_s, gpointer user_data)
{
  MyakuAcquisition *self = user_data;
  double before_s = myaku_analyzer_get_time_s(self->analyzer);

  myaku_analyzer_advance(self->analyzer, fmin(time_s, self->plan.limit_s));
  if (myaku_analyzer_get_time_s(self->analyzer) > before_s)
    myaku_traces_catch_up(self->plan.traces, self->analyzer);
  if (time_s >= self->plan.limit_s)
    self->ending = TRUE;
}

static void
follow_device(MyakuAcquisition *self)
{
  double now_s = wall_s();
  gboolean no_data =
      self->state == MYAKU_SENSOR_RECONNECTING || myaku_device_clock_is_silent(self->clock, now_s);

  if (no_data != self->no_data) {
    self->no_data = no_data;
    take_packet(self, &(MyakuPacket){.kind = MYAKU_PACKET_STATE,
                                     .time_s = myaku_analyzer_get_time_s(self->analyzer),
                                     .name = MYAKU_STATE_NO_DATA,
                                     .value = no_data});
  }
  advance(myaku_device_clock_get_time_s(self->clock, now_s), self);
}

/* Cuts off what lies past the limit. FALSE if nothing is left. */
static gboolean
keep_within_limit(MyakuAcquisition *self, MyakuPacket *packet)
{
  const MyakuSetup *setup = myaku_analyzer_get_setup(self->analyzer);
  MyakuSamples *samples = &packet->samples;

  if (packet->kind != MYAKU_PACKET_SAMPLES)
    return packet->time_s <= self->plan.limit_s;

  gint64 end = myaku_channel_index_at(&setup->channels[samples->channel], self->plan.limit_s);

  samples->count = (gsize)CLAMP(end - samples->index, 0, (gint64)samples->count);
  return samples->count > 0;
}

static void
on_received(const MyakuPacket *packet, gpointer user_data)
{
  MyakuAcquisition *self = user_data;
  MyakuPacket kept = *packet;

  if (keep_within_limit(self, &kept))
    take_packet(self, &kept);
  if (self->clock)
    myaku_device_clock_hear(self->clock, packet, wall_s());
}

static void
on_set_control(const char *name, gint32 value, gpointer user_data)
{
  myaku_sensor_set_control(((MyakuAcquisition *)user_data)->plan.sensor, name, value);
}

static void
on_remember(const char *key, GVariant *value, gpointer user_data)
{
  send_letter(user_data, (MyakuLetter){MYAKU_LETTER_REMEMBER, .text = g_strdup(key),
                                       .value = g_variant_ref(value)});
}

static void
on_stretch(const MyakuStretch *stretch, gpointer user_data)
{
  myaku_traces_add(((MyakuAcquisition *)user_data)->plan.traces, stretch);
}

static void
send_results(MyakuAcquisition *self, MyakuLetterKind kind)
{
  send_letter(self, (MyakuLetter){
                        kind, .results = myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_NOW)});
}

static void
on_second(MyakuAnalyzer *analyzer, gpointer user_data)
{
  send_results(user_data, MYAKU_LETTER_SECOND);
}

static void
replace_settings(MyakuAcquisition *self, GVariant *settings)
{
  if (!settings)
    return;
  g_clear_pointer(&self->settings, g_variant_unref);
  self->settings = g_variant_take_ref(settings);
}

static void
on_described(MyakuSetup *setup, gpointer user_data)
{
  MyakuAcquisition *self = user_data;
  const MyakuMonitorTap *tap = &self->plan.tap;

  if (tap->described)
    replace_settings(self, tap->described(setup, tap->user_data));

  MyakuAnalyzerOptions options = {
      .person = self->person,
      .settings = self->settings,
      .history_s = HISTORY_S,
      .extra_stage = &myaku_alarm_stage,
      .output = {on_set_control, pass_on, on_remember, on_stretch, on_second, self},
  };

  self->analyzer = myaku_analyzer_new(setup, &options);
  if (!MYAKU_IS_PLAYBACK(self->plan.sensor))
    self->clock = myaku_device_clock_new(setup, wall_s());
  myaku_traces_describe(self->plan.traces, self->analyzer);
  send_letter(self, (MyakuLetter){MYAKU_LETTER_DESCRIBED, .setup = myaku_setup_ref(setup)});
}

/* The end is told by the last letter, once the results are whole. */
static void
on_changed(MyakuSensorState state, const char *message, gpointer user_data)
{
  MyakuAcquisition *self = user_data;

  self->state = state;
  g_free(self->message);
  self->message = g_strdup(message);
  if (state == MYAKU_SENSOR_ENDED || state == MYAKU_SENSOR_FAILED)
    self->ending = TRUE;
  else
    send_letter(self, (MyakuLetter){MYAKU_LETTER_STATE, .state = state, .text = g_strdup(message)});
}

static void
read_letter(MyakuAcquisition *self, MyakuLetter *letter)
{
  if (letter->kind == MYAKU_LETTER_STOP) {
    self->ending = TRUE;
  } else if (letter->kind == MYAKU_LETTER_CONFIGURE) {
    self->person = letter->person;
    replace_settings(self, g_steal_pointer(&letter->value));
    if (self->analyzer)
      myaku_analyzer_configure(self->analyzer, &self->person, self->settings);
  } else if (self->analyzer) {
    if (letter->packet->kind == MYAKU_PACKET_COMMAND)
      letter->packet->time_s = myaku_analyzer_get_time_s(self->analyzer);
    take_packet(self, letter->packet);
  }
}

static void
read_letters(gpointer user_data)
{
  MyakuAcquisition *self = user_data;

  for (MyakuLetter *letter; (letter = myaku_mailbox_take(self->inbox)); myaku_letter_free(letter))
    read_letter(self, letter);
}

static gboolean
on_tick(gpointer user_data)
{
  MyakuAcquisition *self = user_data;

  if (self->analyzer)
    send_results(self, MYAKU_LETTER_RESULTS);
  return G_SOURCE_CONTINUE;
}

/* The analysis moves on between the sensor's turns, when every channel of a burst is in. */
static void
take_turn(MyakuAcquisition *self)
{
  if (myaku_sensor_is_unpaced(self->plan.sensor) &&
      myaku_mailbox_count(self->plan.outbox) > MAX_UNREAD) {
    g_usleep(UNREAD_WAIT_US);
    read_letters(self);
    return;
  }
  g_main_context_iteration(self->context, TRUE);
  if (self->clock)
    follow_device(self);
}

static void
conclude(MyakuAcquisition *self)
{
  MyakuLetter last = {MYAKU_LETTER_LAST, .state = self->state,
                      .text = g_steal_pointer(&self->message)};

  if (self->analyzer) {
    myaku_analyzer_finish(self->analyzer);
    myaku_traces_catch_up(self->plan.traces, self->analyzer);
    last.results = myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_WHOLE);
  }
  g_clear_pointer(&self->clock, myaku_device_clock_free);
  g_clear_pointer(&self->analyzer, myaku_analyzer_free);
  send_letter(self, last);
}

static gpointer
run(gpointer user_data)
{
  MyakuAcquisition *self = user_data;
  g_autoptr(GSource) tick = g_timeout_source_new(TICK_MS);

  g_main_context_push_thread_default(self->context);
  g_source_set_callback(tick, on_tick, self, NULL);
  g_source_attach(tick, self->context);
  read_letters(self);
  myaku_sensor_start(self->plan.sensor,
                     &(MyakuSensorListener){on_described, on_received, on_changed, advance, self});
  while (!self->ending)
    take_turn(self);
  myaku_sensor_stop(self->plan.sensor);
  g_source_destroy(tick);
  conclude(self);
  g_main_context_pop_thread_default(self->context);
  return NULL;
}

MyakuAcquisition *
myaku_acquisition_new(void)
{
  MyakuAcquisition *self = g_new0(MyakuAcquisition, 1);

  self->context = g_main_context_new();
  self->inbox = myaku_mailbox_new(self->context, read_letters, self);
  return self;
}

void
myaku_acquisition_post(MyakuAcquisition *self, MyakuLetter letter)
{
  myaku_mailbox_post(self->inbox, letter);
}

void
myaku_acquisition_start(MyakuAcquisition *self, const MyakuAcquisitionPlan *plan)
{
  g_return_if_fail(self->plan.sensor == NULL);

  self->plan = *plan;
  self->thread = g_thread_new("myaku-monitor", run, self);
}

void
myaku_acquisition_stop(MyakuAcquisition *self)
{
  if (!self->thread)
    return;
  myaku_acquisition_post(self, (MyakuLetter){MYAKU_LETTER_STOP});
  g_thread_join(g_steal_pointer(&self->thread));
}

void
myaku_acquisition_free(MyakuAcquisition *self)
{
  myaku_acquisition_stop(self);
  myaku_mailbox_free(self->inbox);
  g_main_context_unref(self->context);
  g_clear_pointer(&self->settings, g_variant_unref);
  g_free(self);
}
