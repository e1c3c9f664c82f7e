#include "monitor/alarms/alarm-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "monitor/alarms/causes.h"

typedef struct {
  MyakuAnalyzer *analyzer;
  MyakuAlarmCauses causes;
  MyakuAlarm alarms[MYAKU_N_ALARMS];
  double silent_until_s;
} Alarms;

static gpointer
create(MyakuAnalyzer *analyzer)
{
  Alarms *self = g_new0(Alarms, 1);

  self->analyzer = analyzer;
  myaku_alarm_causes_init(&self->causes, analyzer);
  for (MyakuAlarmId id = 0; id < MYAKU_N_ALARMS; id++)
    self->alarms[id].id = id;
  return self;
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Alarms *self = data;

  self->causes.limits = myaku_limits_from_settings(settings);
}

static void
note(Alarms *self, MyakuPhrase phrase)
{
  myaku_analyzer_note(self->analyzer, MYAKU_EVENT_ALARM, phrase);
}

static void
acknowledge(Alarms *self, double time_s)
{
  gboolean any = FALSE;

  for (MyakuAlarmId id = 0; id < MYAKU_N_ALARMS; id++)
    any |= myaku_alarm_acknowledge(&self->alarms[id], time_s);
  if (any)
    note(self, MYAKU_PHRASE(N_("Alarms acknowledged")));
}

static void
silence(Alarms *self, double length_s, double time_s)
{
  length_s = fmin(fmax(length_s, 0), MYAKU_ALARM_LONGEST_SILENCE_S);
  if (length_s > 0)
    note(self, MYAKU_PHRASE(N_("Alarm sound paused for {1} s"), length_s));
  else if (time_s < self->silent_until_s)
    note(self, MYAKU_PHRASE(N_("Alarm sound resumed")));
  self->silent_until_s = time_s + length_s;
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Alarms *self = data;

  if (packet->kind != MYAKU_PACKET_COMMAND)
    myaku_alarm_causes_receive(&self->causes, packet);
  else if (g_str_equal(packet->name, MYAKU_COMMAND_ALARM_ACKNOWLEDGE))
    acknowledge(self, packet->time_s);
  else if (g_str_equal(packet->name, MYAKU_COMMAND_ALARM_SILENCE))
    silence(self, packet->value, packet->time_s);
}

static void
advance(gpointer data, double time_s)
{
  Alarms *self = data;

  myaku_alarm_causes_update(&self->causes, time_s);
  for (MyakuAlarmId id = 0; id < MYAKU_N_ALARMS; id++) {
    MyakuAlarm *alarm = &self->alarms[id];
    MyakuAlarmChange change = myaku_alarm_update(alarm, &self->causes.of[id], time_s);

    if (change == MYAKU_ALARM_ENDED)
      note(self, myaku_alarm_get_ending(id));
    if (change != MYAKU_ALARM_RAISED)
      continue;
    myaku_analyzer_note_alarm(self->analyzer, alarm->priority, alarm->message);
    if (alarm->priority == MYAKU_PRIORITY_HIGH)
      silence(self, 0, time_s);
  }
}

const MyakuAlarm *
myaku_alarm_detail_get_waiting(const MyakuAlarmDetail *self)
{
  for (guint i = 0; i < self->n_alarms; i++)
    if (!self->alarms[i].acknowledged)
      return &self->alarms[i];
  return NULL;
}

static int
compare_urgency(gconstpointer first, gconstpointer second)
{
  const MyakuAlarm *a = first;
  const MyakuAlarm *b = second;

  return a->priority != b->priority ? (int)b->priority - (int)a->priority : (int)a->id - (int)b->id;
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer room)
{
  const Alarms *self = data;
  MyakuAlarmDetail *detail = room;

  detail->limits = self->causes.limits;
  if (scope == MYAKU_SCOPE_WHOLE)
    return;
  for (MyakuAlarmId id = 0; id < MYAKU_N_ALARMS; id++)
    if (self->alarms[id].priority)
      detail->alarms[detail->n_alarms++] = self->alarms[id];
  qsort(detail->alarms, detail->n_alarms, sizeof *detail->alarms, compare_urgency);
  detail->silence_left_s = fmax(self->silent_until_s - results->time_s, 0);

  const MyakuAlarm *waiting = myaku_alarm_detail_get_waiting(detail);

  if (waiting && detail->silence_left_s == 0)
    detail->sounding = waiting->priority;
}

const MyakuStage myaku_alarm_stage = {
    .detail_size = sizeof(MyakuAlarmDetail),
    .create = create,
    .destroy = g_free,
    .configure = configure,
    .receive = receive,
    .advance = advance,
    .describe = describe,
};
