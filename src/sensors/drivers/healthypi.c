/* ProtoCentral HealthyPi v4 and 5: frames in an envelope over serial, bare samples over Bluetooth.
 * The waves' scale depends on the firmware, so they are given in counts. */
#include <glib/gi18n-lib.h>

#include "sensors/drivers/gatt.h"

#define HEADER_SIZE 5
#define TRAILER_SIZE 2
#define LEAD_OFF_BITS 0x1F
#define BATCH_LENGTH 8
#define V4_BLE_LENGTH 9

#define ECG_UUID MYAKU_UUID("1424")
#define TEMPERATURE_UUID MYAKU_UUID("2a6e")
#define RESPIRATION_UUID "babe4a4c-7789-11ed-a1eb-0242ac120002"
#define PPG_UUID "cd5c1525-4448-7db8-ae4c-d1da8cba36d0"

#define WAVE(which, rate)                                                                          \
  {                                                                                                \
    .role = MYAKU_ROLE_##which, .unit = "count", .rate_hz = (rate), .scale = 1                     \
  }

typedef struct {
  MyakuChannel channels[4];
  guint n_channels;
} Board;

static const Board v4 = {{WAVE(ECG, 125), WAVE(RESPIRATION, 125), WAVE(RED, 125), WAVE(IR, 125)},
                         4};
static const Board v5 = {{WAVE(ECG, 128), WAVE(RESPIRATION, 128), WAVE(RED, 128), WAVE(IR, 128)},
                         4};
static const Board v5_batches = {{WAVE(ECG, 125), WAVE(RESPIRATION, 62.5), WAVE(RED, 100)}, 3};
static const Board v4_ble = {{WAVE(ECG, 125), WAVE(IR, 125)}, 2};
static const Board v5_ble = {{WAVE(ECG, 128), WAVE(RESPIRATION, 128), WAVE(RED, 128)}, 3};

typedef struct {
  const Board *board;
  gboolean has_respiration;
  gint32 respiration;
} HealthyPi;

static void
use_board(MyakuDecoder *decoder, const Board *board)
{
  HealthyPi *self = decoder->state;

  if (self->board != board)
    myaku_decoder_describe_channels(decoder, board->channels, board->n_channels);
  self->board = board;
}

static guint
channel_of(MyakuDecoder *decoder, MyakuRole role)
{
  return myaku_setup_find_role(decoder->setup, role);
}

static void
put_wave(MyakuDecoder *decoder, MyakuRole role, const guint8 *bytes, guint width, gsize count)
{
  gint32 values[V4_BLE_LENGTH];

  for (gsize i = 0; i < count; i++)
    values[i] = myaku_read_signed(bytes + i * width, width);
  myaku_decoder_put(decoder, channel_of(decoder, role), values, count);
}

static void
put_temperature(MyakuDecoder *decoder, const guint8 *bytes)
{
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_TEMPERATURE,
                            myaku_read_signed(bytes, 2) / 100.0);
}

/* Bytes 17 and 18 are called blood pressure, but are always 80 and 120: they are never read. */
static void
take_v4(MyakuDecoder *decoder, const guint8 *payload, guint lost)
{
  gboolean lead_off = (payload[19] & LEAD_OFF_BITS) != 0;

  myaku_decoder_lose_all(decoder, lost);
  if (lead_off)
    myaku_decoder_put_invalid(decoder, channel_of(decoder, MYAKU_ROLE_ECG), 1);
  else
    put_wave(decoder, MYAKU_ROLE_ECG, payload, 2, 1);
  put_wave(decoder, MYAKU_ROLE_RESPIRATION, payload + 2, 2, 1);
  put_wave(decoder, MYAKU_ROLE_IR, payload + 4, 4, 1);
  put_wave(decoder, MYAKU_ROLE_RED, payload + 8, 4, 1);
  myaku_decoder_put_state(decoder, MYAKU_STATE_LEAD_OFF, lead_off);
  put_temperature(decoder, payload + 12);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_SPO2, payload[15]);
  if (lead_off)
    return;
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_RESPIRATION_RATE, payload[14]);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_HEART_RATE, payload[16]);
}

/* Breathing is sampled less often than frames are sent. Live, the last value stands until the
 * next, since a gap in every other frame would leave nothing to analyse. */
static void
put_v5_respiration(MyakuDecoder *decoder, const guint8 *bytes, gboolean is_skipped)
{
  HealthyPi *self = decoder->state;
  guint channel = channel_of(decoder, MYAKU_ROLE_RESPIRATION);

  if (!is_skipped)
    self->respiration = myaku_read_signed(bytes, 4);
  if (!is_skipped || (self->has_respiration && myaku_decoder_is_live(decoder)))
    myaku_decoder_put(decoder, channel, &self->respiration, 1);
  else
    myaku_decoder_put_invalid(decoder, channel, 1);
  self->has_respiration |= !is_skipped;
}

static void
take_v5(MyakuDecoder *decoder, const guint8 *payload, guint lost)
{
  myaku_decoder_lose_all(decoder, lost);
  put_wave(decoder, MYAKU_ROLE_ECG, payload, 4, 1);
  put_v5_respiration(decoder, payload + 4, payload[8] != 0);
  put_wave(decoder, MYAKU_ROLE_RED, payload + 9, 4, 1);
  put_wave(decoder, MYAKU_ROLE_IR, payload + 13, 4, 1);
  put_temperature(decoder, payload + 17);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_SPO2, payload[19]);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_HEART_RATE, payload[20]);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_RESPIRATION_RATE, payload[21]);
}

/* Which kind of batch the junk stood for is unknown, so all channels begin anew together. */
static void
take_ecg_batch(MyakuDecoder *decoder, const guint8 *payload, guint lost)
{
  if (lost > 0)
    myaku_decoder_restart_clock(decoder);
  put_wave(decoder, MYAKU_ROLE_ECG, payload, 4, BATCH_LENGTH);
  put_wave(decoder, MYAKU_ROLE_RESPIRATION, payload + 32, 4, BATCH_LENGTH / 2);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_HEART_RATE, payload[48]);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_RESPIRATION_RATE, payload[49]);
}

/* The vendor's firmware and viewer disagree about the last three bytes, so they are left alone. */
static void
take_ppg_batch(MyakuDecoder *decoder, const guint8 *payload, guint lost)
{
  if (lost > 0)
    myaku_decoder_restart_clock(decoder);
  put_wave(decoder, MYAKU_ROLE_RED, payload, 2, BATCH_LENGTH);
}

static const struct Layout {
  guint8 header[HEADER_SIZE]; /* two fixed bytes, the payload's size in two, and the type */
  const Board *board;
  void (*take)(MyakuDecoder *decoder, const guint8 *payload, guint lost);
} layouts[] = {
    {{0x0A, 0xFA, 20, 0, 2}, &v4, take_v4},
    {{0x0A, 0xFA, 22, 0, 2}, &v5, take_v5},
    {{0x0A, 0xFA, 50, 0, 3}, &v5_batches, take_ecg_batch},
    {{0x0A, 0xFA, 19, 0, 4}, &v5_batches, take_ppg_batch},
};

static const struct Layout *
find_layout(const guint8 *bytes, gsize size)
{
  for (gsize i = 0; i < G_N_ELEMENTS(layouts); i++)
    if (memcmp(bytes, layouts[i].header, MIN(size, HEADER_SIZE)) == 0)
      return &layouts[i];
  return NULL;
}

static gssize
measure(const guint8 *bytes, gsize size)
{
  const struct Layout *layout = find_layout(bytes, size);

  if (!layout)
    return MYAKU_FRAME_NONE;

  gsize wanted = HEADER_SIZE + layout->header[2] + TRAILER_SIZE;

  if (size < wanted)
    return MYAKU_FRAME_PARTIAL;
  return bytes[wanted - 2] == 0x00 && bytes[wanted - 1] == 0x0B ? (gssize)wanted : MYAKU_FRAME_NONE;
}

static void
take(MyakuDecoder *decoder, const guint8 *frame, gsize size, guint lost)
{
  const struct Layout *layout = find_layout(frame, size);

  use_board(decoder, layout->board);
  layout->take(decoder, frame + HEADER_SIZE, lost);
}

/* The size of a notification tells the boards apart. */
static gboolean
take_ble_wave(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  gboolean is_ecg = g_str_equal(chunk->uuid, ECG_UUID);
  gboolean is_ppg = g_str_equal(chunk->uuid, PPG_UUID);

  if (!is_ppg && chunk->size == BATCH_LENGTH * 4) {
    use_board(decoder, &v5_ble);
    put_wave(decoder, is_ecg ? MYAKU_ROLE_ECG : MYAKU_ROLE_RESPIRATION, chunk->bytes, 4,
             BATCH_LENGTH);
  } else if (is_ppg && chunk->size == 2) {
    use_board(decoder, &v5_ble);
    put_wave(decoder, MYAKU_ROLE_RED, chunk->bytes, 2, 1);
  } else if ((is_ecg || is_ppg) && chunk->size >= V4_BLE_LENGTH * 2) {
    use_board(decoder, &v4_ble);
    put_wave(decoder, is_ecg ? MYAKU_ROLE_ECG : MYAKU_ROLE_IR, chunk->bytes, 2, V4_BLE_LENGTH);
  } else {
    return FALSE;
  }
  return TRUE;
}

static gboolean
take_notification(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  MyakuFields fields = {chunk->bytes, chunk->size};

  if (g_str_equal(chunk->uuid, MYAKU_UUID_HEART_RATE)) {
    guint width = myaku_fields_take(&fields, 1) & MYAKU_WIDE_RATE_FLAG ? 2 : 1;

    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_HEART_RATE, myaku_fields_take(&fields, width));
  } else if (g_str_equal(chunk->uuid, MYAKU_UUID_SPOT_CHECK)) {
    myaku_fields_take(&fields, 1);
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_SPO2, myaku_fields_take(&fields, 2));
  } else if (g_str_equal(chunk->uuid, TEMPERATURE_UUID)) {
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_TEMPERATURE,
                              myaku_fields_take(&fields, 2) / 100.0);
  } else {
    return take_ble_wave(decoder, chunk);
  }
  return !fields.is_cut_off;
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  static const MyakuFraming framing = {measure, take, 1, .has_chatter = TRUE};

  if (!chunk->uuid)
    myaku_framing_split(&framing, decoder, chunk);
  else if (take_notification(decoder, chunk))
    myaku_decoder_count_frame(decoder);
  else
    myaku_decoder_count_error(decoder, chunk->size);
}

const MyakuDriver myaku_healthypi_driver = {
    .name = "healthypi",
    .label = N_("HealthyPi v4 or 5"),
    .modes = {{115200}},
    .ble = {.service = MYAKU_UUID("1122"),
            .inputs = {ECG_UUID, RESPIRATION_UUID, PPG_UUID, MYAKU_UUID_HEART_RATE,
                       MYAKU_UUID_SPOT_CHECK, TEMPERATURE_UUID}},
    .name_hints = {"healthypi"},
    .usb_id = 0x11580001,
    .state_size = sizeof(HealthyPi),
    .decode = decode,
};
