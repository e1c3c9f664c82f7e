/* The standard Pulse Oximeter service: numbers without a wave, continuous or as spot checks. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "sensors/drivers/gatt.h"

#define CONTINUOUS_UUID MYAKU_UUID("2a5f")
#define FIXED_SIZE 5
#define N_OPTIONAL 5

/* From storage, demo, test, calibrating, unavailable, questionable or invalid. */
#define NOT_THE_PATIENT_NOW 0xFE00
/* Not on the patient, displaced, or disconnected. */
#define PROBE_OFF_BITS (1 << 11 | 1 << 13 | 1 << 15)
/* A fault of the equipment or the sensor, an inadequate signal, no pulsation, an unknown sensor. */
#define FAULT_BITS (1 << 1 | 1 << 14 | 1 << 3 | 1 << 7 | 1 << 12)

typedef enum {
  ABSENT,
  OTHER_PAIR,
  DATE_TIME,
  MEASUREMENT_STATUS,
  SENSOR_STATUS,
  AMPLITUDE,
} Field;

static const guint8 field_sizes[] = {[OTHER_PAIR] = 4,
                                     [DATE_TIME] = MYAKU_DATE_TIME_SIZE,
                                     [MEASUREMENT_STATUS] = 2,
                                     [SENSOR_STATUS] = 3,
                                     [AMPLITUDE] = 2};

/* The field that each flag announces. */
static const Field continuous[N_OPTIONAL] = {OTHER_PAIR, OTHER_PAIR, MEASUREMENT_STATUS,
                                             SENSOR_STATUS, AMPLITUDE};
static const Field spot_check[N_OPTIONAL] = {DATE_TIME, MEASUREMENT_STATUS, SENSOR_STATUS,
                                             AMPLITUDE, ABSENT};

typedef struct {
  double spo2;
  double pulse_bpm;
  double amplitude;
  guint32 measurement_status;
  guint32 sensor_status;
} Measurement;

static gsize
size_of(const Field *layout, guint8 flags)
{
  gsize size = FIXED_SIZE;

  for (guint bit = 0; bit < N_OPTIONAL; bit++)
    size += flags >> bit & 1 ? field_sizes[layout[bit]] : 0;
  return size;
}

/* Where a capture does not name the characteristic, the size mostly does. */
static const Field *
choose_layout(const MyakuChunk *chunk)
{
  if (chunk->uuid)
    return g_str_equal(chunk->uuid, CONTINUOUS_UUID) ? continuous : spot_check;
  return size_of(continuous, chunk->bytes[0]) != chunk->size &&
                 size_of(spot_check, chunk->bytes[0]) == chunk->size
             ? spot_check
             : continuous;
}

static gboolean
read_measurement(const MyakuChunk *chunk, Measurement *measurement)
{
  const Field *layout = choose_layout(chunk);
  MyakuFields fields = {chunk->bytes, chunk->size};
  guint flags = myaku_fields_take(&fields, 1);

  measurement->spo2 = myaku_fields_take_sfloat(&fields);
  measurement->pulse_bpm = myaku_fields_take_sfloat(&fields);
  for (guint bit = 0; bit < N_OPTIONAL; bit++) {
    Field field = flags >> bit & 1 ? layout[bit] : ABSENT;

    if (field == MEASUREMENT_STATUS)
      measurement->measurement_status = myaku_fields_take(&fields, field_sizes[field]);
    else if (field == SENSOR_STATUS)
      measurement->sensor_status = myaku_fields_take(&fields, field_sizes[field]);
    else if (field == AMPLITUDE)
      measurement->amplitude = myaku_fields_take_sfloat(&fields);
    else
      myaku_fields_skip(&fields, field_sizes[field]);
  }
  return !fields.is_cut_off;
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  Measurement measurement = {.amplitude = NAN};

  if (!read_measurement(chunk, &measurement)) {
    myaku_decoder_count_error(decoder, chunk->size);
    return;
  }
  myaku_decoder_count_frame(decoder);
  if (!decoder->setup)
    myaku_decoder_describe_channels(decoder, NULL, 0);
  decoder->time_s = myaku_arrival_clock_advance(decoder->state, decoder);
  myaku_decoder_put_state(decoder, MYAKU_STATE_PROBE_OFF,
                          (measurement.sensor_status & PROBE_OFF_BITS) != 0);
  if ((measurement.measurement_status & NOT_THE_PATIENT_NOW) ||
      (measurement.sensor_status & (PROBE_OFF_BITS | FAULT_BITS)))
    return;
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_SPO2, measurement.spo2);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_PULSE_RATE, measurement.pulse_bpm);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_PERFUSION_INDEX, measurement.amplitude);
}

static void
reset(MyakuDecoder *decoder)
{
  *(MyakuArrivalClock *)decoder->state = (MyakuArrivalClock){0};
}

const MyakuDriver myaku_oximeter_driver = {
    .name = "oximeter",
    .label = N_("Bluetooth pulse oximeter"),
    .ble = {.service = MYAKU_UUID("1822"), .inputs = {CONTINUOUS_UUID, MYAKU_UUID_SPOT_CHECK}},
    .waiting_hint = N_("Waiting for a reading. Put a finger in the oximeter."),
    .state_size = sizeof(MyakuArrivalClock),
    .decode = decode,
    .reset = reset,
};
