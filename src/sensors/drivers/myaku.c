/* The host's side of the Myaku sensor protocol: greet, start, follow, and set controls. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "core/error.h"
#include "sensors/drivers/myaku-description.h"

#define HELLO_EVERY_S 0.5
/* Longer than a network's usual hiccup, which a greeting would turn into a gap. */
#define SILENCE_S 2.5
/* A description that may lack a line is asked for this often before it is taken as it is. */
#define MAX_DOUBTS 8
#define SET_AGAIN_S 1.5
#define MAX_SETS 3
/* An index that falls back further is a sensor that restarted, and not a line sent twice. */
#define MAX_REPEAT_S 2.0
/* An index or time that leaps further is damage that the CRC missed. */
#define MAX_LEAP_S 86400.0

typedef enum {
  GREETING,
  STARTING,
  STREAMING,
} Phase;

/* Of each control of the setup. */
typedef struct {
  gboolean is_set;
  gint32 value; /* as asked for last, which a sensor that restarts must be told again */
  guint sets_left;
  double sent_s;
} Wish;

typedef struct {
  Phase phase;
  double deadline_s; /* for the next greeting */
  MyakuDescription *description;
  gboolean clock_runs; /* D lines belong to the description and the sample clock */
  gint64 wrapped[MYAKU_MAX_CHANNELS];
  Wish wishes[MYAKU_MAX_CONTROLS];

  MyakuDescription *draft; /* between SENSOR and READY */
  guint64 errors_before_draft;
  guint n_doubts;
} Session;

static void
greet(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  self->phase = GREETING;
  self->deadline_s = decoder->now_s + HELLO_EVERY_S;
  myaku_line_send(decoder, "HELLO");
}

static void
send_wish(MyakuDecoder *decoder, guint control)
{
  Wish *wish = &((Session *)decoder->state)->wishes[control];

  wish->sets_left--;
  wish->sent_s = decoder->now_s;
  myaku_line_send(decoder, "SET %s %d", decoder->setup->controls[control].name, wish->value);
}

static void
restart_clock(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  memset(self->wrapped, 0, sizeof self->wrapped);
  myaku_decoder_restart_clock(decoder);
}

/* A sensor that restarted has forgotten its controls. */
static void
resume(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  for (guint i = 0; i < decoder->setup->n_controls; i++) {
    const MyakuControl *control = &decoder->setup->controls[i];

    myaku_decoder_put_value(decoder, MYAKU_PACKET_CONTROL, control->name, control->value);
    if (self->wishes[i].is_set && self->wishes[i].value != control->value) {
      self->wishes[i].sets_left = MAX_SETS;
      send_wish(decoder, i);
    }
  }
}

static gboolean
is_same_sensor(const MyakuSetup *known, const MyakuSetup *setup)
{
  if (!myaku_setups_match(known, setup) || known->n_controls != setup->n_controls)
    return FALSE;
  for (guint i = 0; i < known->n_controls; i++)
    if (!g_str_equal(known->controls[i].name, setup->controls[i].name))
      return FALSE;
  return TRUE;
}

/* A line of the description may have been damaged, or lost without a trace. */
static gboolean
doubts_draft(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  if (!myaku_decoder_is_live(decoder) || self->n_doubts == MAX_DOUBTS)
    return FALSE;
  if (decoder->setup)
    return !is_same_sensor(decoder->setup, self->draft->setup);
  return decoder->counts.errors > self->errors_before_draft || self->draft->setup->n_channels == 0;
}

static void
adopt_draft(MyakuDecoder *decoder)
{
  Session *self = decoder->state;
  gboolean is_first = !decoder->setup;

  if (!is_first && !is_same_sensor(decoder->setup, self->draft->setup))
    memset(self->wishes, 0, sizeof self->wishes);
  g_clear_pointer(&self->description, myaku_description_free);
  self->description = g_steal_pointer(&self->draft);
  self->n_doubts = 0;
  self->phase = STARTING;
  self->clock_runs = TRUE;
  self->deadline_s = decoder->now_s + SILENCE_S;
  restart_clock(decoder);
  myaku_decoder_describe(decoder, myaku_setup_ref(self->description->setup));
  if (!is_first)
    resume(decoder);
  myaku_line_send(decoder, "START");
}

static void
take_ready(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  if (doubts_draft(decoder)) {
    self->n_doubts++;
    g_clear_pointer(&self->draft, myaku_description_free);
    greet(decoder);
  } else if (self->draft->setup->n_channels == 0 && myaku_decoder_is_live(decoder)) {
    g_set_error(&decoder->error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("The sensor “%s” describes no signal that Myaku knows. Check the CHANNEL lines "
                  "of its firmware."),
                self->draft->setup->name);
  } else {
    adopt_draft(decoder);
  }
}

static void
take_sensor(MyakuDecoder *decoder, const MyakuLine *line)
{
  Session *self = decoder->state;

  /* It answers a greeting that crossed its first answer, and will come to START next. */
  if (self->phase == STARTING && myaku_decoder_is_live(decoder))
    return;
  g_clear_pointer(&self->draft, myaku_description_free);
  self->draft = myaku_description_new(line, &decoder->error);
  self->errors_before_draft = decoder->counts.errors;
  /* A sensor that restarted may tell only of the states that are not 0. */
  if (decoder->setup) {
    myaku_decoder_put_state(decoder, MYAKU_STATE_LEAD_OFF, 0);
    myaku_decoder_put_state(decoder, MYAKU_STATE_PROBE_OFF, 0);
  }
  self->phase = GREETING;
  self->clock_runs = FALSE;
  self->deadline_s = decoder->now_s + HELLO_EVERY_S;
}

/* Turns the line's index into the channel's. A counter of 16 or 32 bits may have run over. */
static gint64
place_samples(MyakuDecoder *decoder, guint channel, gint64 index, gint64 count)
{
  Session *self = decoder->state;
  gint64 next = decoder->next_index[channel];
  gint64 back = next - (index + self->wrapped[channel]);
  double rate_hz = decoder->setup->channels[channel].rate_hz;

  if (back == 1 << 16 || back == G_GINT64_CONSTANT(1) << 32)
    self->wrapped[channel] += back;
  else if (back > count && (index == 0 || (double)back > MAX_REPEAT_S * rate_hz))
    restart_clock(decoder);
  return index + self->wrapped[channel];
}

static void
take_samples(MyakuDecoder *decoder, const MyakuLine *line)
{
  Session *self = decoder->state;
  int channel = myaku_description_find_channel(self->description, line);
  gint32 values[MYAKU_MAX_FIELDS];
  gint64 index = 0;

  if (channel < 0)
    return;

  gint64 count = (gint64)myaku_line_get_samples(line, &index, values);

  if (count == 0 || myaku_channel_time_s(&decoder->setup->channels[channel], index) >
                        decoder->time_s + MAX_LEAP_S) {
    myaku_decoder_count_error(decoder, 0);
    return;
  }
  index = place_samples(decoder, channel, index, count);
  if (index > decoder->next_index[channel])
    myaku_decoder_lose(decoder, channel, index - decoder->next_index[channel]);

  gint64 repeated = decoder->next_index[channel] - index;

  if (repeated >= count)
    return;
  /* Once greeted, the sensor will stop, whatever it had still to send. */
  if (self->phase != GREETING) {
    self->phase = STREAMING;
    self->deadline_s = decoder->now_s + SILENCE_S;
  }
  myaku_decoder_put(decoder, channel, values + repeated, count - repeated);
}

static void
take_value(MyakuDecoder *decoder, const MyakuLine *line)
{
  Session *self = decoder->state;
  MyakuPacket packet = {.kind = MYAKU_PACKET_CONTROL, .time_s = decoder->time_s};
  const MyakuControl *control;
  double time_ms;

  if (!myaku_line_get_number(line, 2, &packet.value) || fabs(packet.value) > G_MAXINT32 ||
      !(control = myaku_setup_find_control(decoder->setup, line->fields[1])))
    return;
  if (myaku_line_get_number(line, 3, &time_ms) && time_ms >= 0 &&
      time_ms / 1000 < decoder->time_s + MAX_LEAP_S)
    packet.time_s = time_ms / 1000;
  packet.name = control->name;
  self->wishes[control - decoder->setup->controls].sets_left = 0;
  decoder->host.received(&packet, decoder->host.user_data);
}

static void
take_error(MyakuDecoder *decoder, const MyakuLine *line)
{
  g_autofree char *text = g_utf8_make_valid(line->fields[1], -1);

  for (char *at = text; *at; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';

  g_autofree char *message = g_strdup_printf(_("The sensor reports an error: %s"), text);

  if (g_strcmp0(message, decoder->advice) != 0)
    myaku_decoder_put_notice(decoder, (MyakuPhrase){0}, message);
  myaku_decoder_advise(decoder, g_steal_pointer(&message));
}

static void
take_state(MyakuDecoder *decoder, const MyakuLine *line)
{
  double value;
  const char *name = myaku_line_get_state(line, &value);

  if (name)
    myaku_decoder_put_state(decoder, name, value);
}

static void
take_line(MyakuDecoder *decoder, char *text, gsize length)
{
  Session *self = decoder->state;
  MyakuLine line;

  if (!myaku_line_read(&line, decoder, text, length))
    return;
  /* A capture cannot be asked again for a READY that was lost. */
  if (self->draft && (myaku_line_is(&line, "READY") ||
                      (myaku_line_is(&line, "D") && !myaku_decoder_is_live(decoder))))
    take_ready(decoder);

  if (myaku_line_is(&line, "D")) {
    if (self->clock_runs)
      take_samples(decoder, &line);
  } else if (myaku_line_is(&line, "VALUE")) {
    if (self->clock_runs)
      take_value(decoder, &line);
  } else if (myaku_line_is(&line, "STATE")) {
    take_state(decoder, &line);
  } else if (myaku_line_is(&line, "ERROR")) {
    take_error(decoder, &line);
  } else if (myaku_line_is(&line, "SENSOR")) {
    take_sensor(decoder, &line);
  } else if (self->draft) {
    self->deadline_s = decoder->now_s + HELLO_EVERY_S;
    if (!myaku_description_add(self->draft, &line))
      myaku_decoder_count_error(decoder, 0);
  }
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  myaku_framing_split_lines(decoder, chunk, take_line);
}

static void
finish(MyakuDecoder *decoder)
{
  myaku_framing_finish_lines(decoder, take_line);
}

static void
tick(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  if (decoder->now_s >= self->deadline_s)
    greet(decoder);
  for (guint i = 0; self->phase == STREAMING && i < decoder->setup->n_controls; i++)
    if (self->wishes[i].sets_left > 0 && decoder->now_s - self->wishes[i].sent_s > SET_AGAIN_S)
      send_wish(decoder, i);
}

static void
set_control(MyakuDecoder *decoder, const char *name, gint32 value)
{
  Session *self = decoder->state;
  const MyakuControl *control =
      decoder->setup ? myaku_setup_find_control(decoder->setup, name) : NULL;

  if (!control)
    return;

  guint number = control - decoder->setup->controls;

  self->wishes[number] = (Wish){TRUE, CLAMP(value, control->min, control->max), MAX_SETS};
  if (self->phase != GREETING)
    send_wish(decoder, number);
}

static void
stop(MyakuDecoder *decoder)
{
  myaku_line_send(decoder, "STOP");
}

static void
reset(MyakuDecoder *decoder)
{
  Session *self = decoder->state;

  g_clear_pointer(&self->draft, myaku_description_free);
  self->phase = GREETING;
  self->clock_runs = FALSE;
}

static void
clear(MyakuDecoder *decoder)
{
  reset(decoder);
  g_clear_pointer(&((Session *)decoder->state)->description, myaku_description_free);
}

const MyakuDriver myaku_myaku_driver = {
    .name = "myaku",
    .label = N_("Myaku sensor"),
    .modes = {{115200}},
    .ble = MYAKU_NORDIC_UART,
    .name_hints = {"myaku"},
    .greeting = "\nHELLO*49D6\n",
    .restarts_itself = TRUE,
    .state_size = sizeof(Session),
    .decode = decode,
    .clear = clear,
    .reset = reset,
    .start = greet,
    .tick = tick,
    .stop = stop,
    .finish = finish,
    .set_control = set_control,
};
