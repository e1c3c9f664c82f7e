/* Polar H10 (ECG), OH1 and Verity Sense (PPG), through the Measurement Data service. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "sensors/drivers/gatt.h"
#include "sensors/drivers/polar-frame.h"

#define CONTROL_UUID "fb005c81-02e7-f387-1cad-8acd2d8df0c8"
#define DATA_UUID "fb005c82-02e7-f387-1cad-8acd2d8df0c8"

#define FEATURES_MARK 0x0F
#define REPLY_MARK 0xF0
#define REPLY_S 1.5
#define USUAL_RATE_HZ 130
/* Some devices state a rate other than the one they send at; the time stamps tell the truth. */
#define RATE_TOLERANCE 0.005
#define FRAMES_TO_TIME 4
#define MIN_RATE_HZ 10
#define MAX_RATE_HZ 1000
/* A time stamp that leaps further is a clock that was set. */
#define MAX_LEAP_S 600.0
#define JITTER_SHARE 0.15

enum {
  GET_SETTINGS = 1,
  START = 2,
  STOP = 3,
};

enum {
  SETTING_RATE = 0,
  SETTING_CHANNELS = 4,
  SETTING_FACTOR = 5,
};

enum {
  STATUS_SUCCESS = 0,
  STATUS_ALREADY = 6,
  STATUS_IN_CHARGER = 13,
};

typedef struct {
  MyakuPolarType type; /* that is asked for */
  gboolean awaits_reply;
  double asked_s;
  double stated_rate_hz;
  float factor;

  GQueue held; /* of frames, until the rate is known */
  gboolean has_previous;
  guint64 previous_ns;
} Polar;

static void
ask_for_settings(MyakuDecoder *decoder, MyakuPolarType type)
{
  Polar *self = decoder->state;

  self->type = type;
  self->awaits_reply = TRUE;
  self->asked_s = decoder->now_s;
  myaku_decoder_write(decoder, (guint8[]){GET_SETTINGS, type}, 2);
}

static guint
size_of_setting(guint id)
{
  return id == SETTING_CHANNELS ? 1 : id == SETTING_FACTOR ? 4 : 2;
}

/* Asks for the last value offered of each setting, which is the greatest. */
static void
start_stream(MyakuDecoder *decoder, MyakuFields settings)
{
  Polar *self = decoder->state;
  g_autoptr(GByteArray) command = g_byte_array_new();

  g_byte_array_append(command, (guint8[]){START, self->type}, 2);
  while (settings.size > 0) {
    guint8 id = myaku_fields_take(&settings, 1);
    guint count = myaku_fields_take(&settings, 1);
    guint size = size_of_setting(id);

    myaku_fields_skip(&settings, count * size);
    if (settings.is_cut_off || count == 0 || id == SETTING_FACTOR)
      continue;
    g_byte_array_append(command, (guint8[]){id, 1}, 2);
    g_byte_array_append(command, settings.bytes - size, size);
    if (id == SETTING_RATE)
      self->stated_rate_hz = (double)myaku_read_unsigned(settings.bytes - size, size);
  }
  myaku_decoder_write(decoder, command->data, command->len);
}

static void
read_factor(Polar *self, MyakuFields settings)
{
  while (settings.size > 0) {
    guint id = myaku_fields_take(&settings, 1);
    guint count = myaku_fields_take(&settings, 1);

    for (guint i = 0; i < count; i++) {
      float value;
      guint32 bits = myaku_fields_take(&settings, size_of_setting(id));

      memcpy(&value, &bits, sizeof value);
      if (id == SETTING_FACTOR && isnormal(value))
        self->factor = value;
    }
  }
}

static void
take_refusal(MyakuDecoder *decoder, guint opcode, guint status)
{
  Polar *self = decoder->state;

  if (status == STATUS_IN_CHARGER)
    myaku_decoder_advise(decoder, g_strdup(_("The sensor is in its charger. Take it out.")));
  else if (opcode == START)
    myaku_decoder_advise(
        decoder, g_strdup_printf(_("The sensor refuses to stream (error %u). Disconnect it from "
                                   "other apps, then switch it off and on again."),
                                 status));
  else if (self->type == MYAKU_POLAR_ECG)
    ask_for_settings(decoder, MYAKU_POLAR_PPG);
  else
    myaku_decoder_advise(decoder,
                         g_strdup(_("The sensor offers neither ECG nor PPG. Update its firmware, "
                                    "or use it as a Bluetooth heart-rate strap.")));
}

static void
take_reply(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  Polar *self = decoder->state;
  MyakuFields fields = {chunk->bytes + 1, chunk->size - 1};
  guint opcode = myaku_fields_take(&fields, 1);
  guint type = myaku_fields_take(&fields, 1);
  guint status = myaku_fields_take(&fields, 1);

  if (fields.is_cut_off || opcode == STOP || type > MYAKU_POLAR_PPG ||
      (type != self->type && myaku_decoder_is_live(decoder)))
    return;
  self->awaits_reply = FALSE;
  myaku_fields_skip(&fields, 1); /* whether more follows */
  if (status != STATUS_SUCCESS && status != STATUS_ALREADY)
    take_refusal(decoder, opcode, status);
  else if (opcode == GET_SETTINGS)
    start_stream(decoder, fields);
  else
    read_factor(self, fields);
}

/* The PPG is raw light of no stated colour, which falls at systole. */
static void
describe(MyakuDecoder *decoder, MyakuPolarType type, double rate_hz)
{
  double factor = ((Polar *)decoder->state)->factor;
  MyakuChannel ecg = {"ecg", "uV", MYAKU_ROLE_ECG, rate_hz, .scale = factor};
  MyakuChannel ppg[] = {
      {"ppg", "count", MYAKU_ROLE_PPG, rate_hz, .scale = -factor},
      {"ppg-2", "count", MYAKU_ROLE_PPG, rate_hz, .scale = -factor},
      {"ppg-3", "count", MYAKU_ROLE_PPG, rate_hz, .scale = -factor},
      {"ambient", "count", MYAKU_ROLE_AMBIENT, rate_hz, .scale = factor},
  };

  if (type == MYAKU_POLAR_ECG)
    myaku_decoder_describe_channels(decoder, &ecg, 1);
  else
    myaku_decoder_describe_channels(decoder, ppg, G_N_ELEMENTS(ppg));
}

static double
seconds_between(guint64 from_ns, guint64 to_ns)
{
  return (double)(gint64)(to_ns - from_ns) / 1e9;
}

/* There is no counter: a lost frame shows only as too long a time. FALSE for a repeated frame. */
static gboolean
follow_clock(MyakuDecoder *decoder, const MyakuPolarFrame *frame)
{
  Polar *self = decoder->state;
  double elapsed_s = seconds_between(self->previous_ns, frame->end_ns);
  double length = myaku_polar_frame_get_length(frame);
  double missing = elapsed_s * decoder->setup->channels[0].rate_hz - length;

  if (!self->has_previous)
    return TRUE;
  if (elapsed_s < 0 || elapsed_s > MAX_LEAP_S)
    myaku_decoder_restart_clock(decoder);
  else if (missing > 1 + JITTER_SHARE * length)
    myaku_decoder_lose_all(decoder, llround(missing));
  return elapsed_s != 0 || !myaku_decoder_is_live(decoder);
}

static void
put_frame(MyakuDecoder *decoder, const MyakuPolarFrame *frame)
{
  Polar *self = decoder->state;
  guint length = myaku_polar_frame_get_length(frame);
  g_autofree gint32 *values = g_new(gint32, length);

  if (!follow_clock(decoder, frame))
    return;
  self->has_previous = TRUE;
  self->previous_ns = frame->end_ns;
  for (guint channel = 0; channel < frame->n_channels; channel++) {
    for (guint i = 0; i < length; i++)
      values[i] = g_array_index(frame->values, gint32, i * frame->n_channels + channel);
    myaku_decoder_put(decoder, channel, values, length);
  }
}

/* 0 while more frames are needed. A lost frame makes the rate seem lower, so the highest counts. */
static double
time_held_frames(Polar *self)
{
  double rate_hz = 0;

  for (const GList *link = self->held.head; link->next; link = link->next) {
    const MyakuPolarFrame *earlier = link->data;
    const MyakuPolarFrame *later = link->next->data;
    double elapsed_s = seconds_between(earlier->end_ns, later->end_ns);

    if (elapsed_s > 0)
      rate_hz = fmax(rate_hz, myaku_polar_frame_get_length(later) / elapsed_s);
  }
  if (fabs(rate_hz / self->stated_rate_hz - 1) < RATE_TOLERANCE)
    return self->stated_rate_hz;
  if (self->held.length < FRAMES_TO_TIME)
    return 0;
  return rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_RATE_HZ ? round(rate_hz * 100) / 100
                                                          : self->stated_rate_hz;
}

static void
take_frame(MyakuDecoder *decoder, MyakuPolarFrame *frame)
{
  Polar *self = decoder->state;

  self->stated_rate_hz = CLAMP(self->stated_rate_hz, MIN_RATE_HZ, MAX_RATE_HZ);
  g_queue_push_tail(&self->held, frame);
  if (!decoder->setup || decoder->setup->n_channels != frame->n_channels) {
    double rate_hz = myaku_decoder_is_live(decoder) ? time_held_frames(self) : self->stated_rate_hz;

    if (rate_hz == 0)
      return;
    describe(decoder, frame->type, rate_hz);
  }
  while (self->held.length > 0) {
    g_autoptr(MyakuPolarFrame) held = g_queue_pop_head(&self->held);

    if (held->n_channels == decoder->setup->n_channels)
      put_frame(decoder, held);
  }
}

/* A capture may not name the characteristic; no frame that we read begins like these. */
static gboolean
is_control(const MyakuChunk *chunk)
{
  if (chunk->uuid)
    return g_str_equal(chunk->uuid, CONTROL_UUID);
  return chunk->bytes[0] == REPLY_MARK || chunk->bytes[0] == FEATURES_MARK;
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  MyakuPolarFrame *frame = is_control(chunk) ? NULL : myaku_polar_frame_read(chunk);

  if (frame) {
    myaku_decoder_count_frame(decoder);
    take_frame(decoder, frame);
  } else if (!is_control(chunk)) {
    myaku_decoder_count_error(decoder, chunk->size);
  } else if (chunk->bytes[0] == REPLY_MARK) {
    myaku_decoder_count_frame(decoder);
    take_reply(decoder, chunk);
  }
}

static gboolean
init(MyakuDecoder *decoder, GError **error)
{
  *(Polar *)decoder->state = (Polar){.stated_rate_hz = USUAL_RATE_HZ, .factor = 1};
  return TRUE;
}

static void
reset(MyakuDecoder *decoder)
{
  Polar *self = decoder->state;

  self->has_previous = FALSE;
  g_queue_clear_full(&self->held, (GDestroyNotify)myaku_polar_frame_free);
}

static void
start(MyakuDecoder *decoder)
{
  ask_for_settings(decoder, decoder->setup ? ((Polar *)decoder->state)->type : MYAKU_POLAR_ECG);
}

static void
tick(MyakuDecoder *decoder)
{
  Polar *self = decoder->state;

  if (self->awaits_reply && !decoder->setup && decoder->now_s - self->asked_s > REPLY_S)
    ask_for_settings(decoder, self->type == MYAKU_POLAR_ECG ? MYAKU_POLAR_PPG : MYAKU_POLAR_ECG);
}

/* An H10 that is left streaming stays on until its battery is empty. */
static void
stop(MyakuDecoder *decoder)
{
  myaku_decoder_write(decoder, (guint8[]){STOP, ((Polar *)decoder->state)->type}, 2);
}

const MyakuDriver myaku_polar_driver = {
    .name = "polar",
    .label = N_("Polar H10, OH1 or Verity Sense"),
    .ble = {.service = "fb005c80-02e7-f387-1cad-8acd2d8df0c8",
            .inputs = {CONTROL_UUID, DATA_UUID},
            .output = CONTROL_UUID},
    .name_hints = {"polar h10", "polar oh1", "polar sense"},
    .state_size = sizeof(Polar),
    .decode = decode,
    .init = init,
    .clear = reset,
    .reset = reset,
    .start = start,
    .tick = tick,
    .stop = stop,
};
