/* The Myaku reference sensor: an Arduino Uno or Nano with a MAX30102 and an AD8232.
 *
 * WARNING: with electrodes on a person, use a USB isolator or a computer that runs on its battery.
 * docs/reference-sensor.md has the wiring.
 *
 * The MAX30102 keeps its own time, which drifts against the board's. Pulse arrival time needs one
 * clock, so the chip runs four times too fast and is averaged over periods of the board's. */
#include <avr/sleep.h>

#include "line.h"
#include "max30102.h"
#include "sampler.h"

/* Myaku keeps gains and calibrations by this name: give each board its own, without spaces. */
#define SENSOR_NAME "myaku-reference-1"

enum Channel {
  RED_CHANNEL = RED,
  INFRARED_CHANNEL = INFRARED,
  ECG_CHANNEL,
  N_CHANNELS
};

const long BAUD = 115200;
const uint8_t MIN_CURRENT = 1;
const uint8_t MAX_CURRENT = 255;
const uint8_t FIRST_CURRENT = 36;
const uint8_t MS_PER_PERIOD = 1000 / LIGHT_RATE_HZ;
/* Channels take turns to send, so that no period's output overfills the serial buffer. */
const uint8_t PERIODS_PER_LINE = 4;
const uint8_t MAX_LINE_SAMPLES = 12;
/* A lead must stay off, or on, this many periods before it is reported. */
const uint8_t LEAD_SETTLING_PERIODS = 10;
const char *const CONTROL_NAMES[N_LEDS] = {"led-red", "led-ir"};

/* Consecutive samples that wait to be sent. */
struct Pending {
  uint32_t index;
  uint8_t count;
  long values[MAX_LINE_SAMPLES];
};

static LineReader in;
static LineWriter out;
static Pending pending[N_CHANNELS];
static uint8_t currents[N_LEDS] = {FIRST_CURRENT, FIRST_CURRENT};
static bool current_is_due[N_LEDS];
static bool has_optics;
static bool streaming;
static uint32_t n_periods;
static uint8_t n_dark_periods;
static bool lead_off;
static uint8_t n_contrary_periods;

static void
say(const __FlashStringHelper *text)
{
  out.print(text);
  out.end();
}

static void
report_no_optics()
{
  say(F("ERROR The MAX30102 does not answer: check its wiring"));
}

static void
describe_led(Led led, const __FlashStringHelper *role)
{
  out.print(F("CHANNEL"));
  out.field(led);
  out.print(role);
  out.field(LIGHT_RATE_HZ);
  out.field(0);
  out.field(LIGHT_MAX);
  /* A sample is the mean over its period, of conversions that are up to 2.5 ms old. */
  say(F(" count 1 offset_ms=4"));
  out.print(F("CONTROL "));
  out.print(CONTROL_NAMES[led]);
  out.field(MIN_CURRENT);
  out.field(MAX_CURRENT);
  out.field(currents[led]);
  out.end();
}

static void
describe()
{
  has_optics = max30102_begin(currents);
  say(F("SENSOR 1 " SENSOR_NAME));
  out.print(F("CHANNEL"));
  out.field(ECG_CHANNEL);
  out.print(F(" ecg"));
  out.field(ECG_RATE_HZ);
  out.field(-ECG_MAX);
  out.field(ECG_MAX);
  /* 5 V over 1024 steps, behind the module's gain of 1100. */
  say(F(" mV 0.004439"));
  if (has_optics) {
    describe_led(RED, F(" red"));
    describe_led(INFRARED, F(" ir"));
  }
  say(F("READY"));
  if (!has_optics)
    report_no_optics();
}

static void
send_samples(uint8_t channel)
{
  Pending &samples = pending[channel];

  if (samples.count == 0)
    return;
  out.print('D');
  out.field(channel);
  out.print(' ');
  out.print(samples.index);
  for (uint8_t i = 0; i < samples.count; i++)
    out.field(samples.values[i]);
  out.end();
  samples.count = 0;
}

static void
add_sample(uint8_t channel, uint32_t index, long value)
{
  Pending &samples = pending[channel];

  if (samples.count == MAX_LINE_SAMPLES || samples.index + samples.count != index)
    send_samples(channel);
  if (samples.count == 0)
    samples.index = index;
  samples.values[samples.count++] = value;
}

static void
apply_currents()
{
  for (uint8_t led = 0; led < N_LEDS; led++) {
    if (!current_is_due[led] || !max30102_set_current((Led)led, currents[led]))
      continue;
    current_is_due[led] = false;
    out.print(F("VALUE "));
    out.print(CONTROL_NAMES[led]);
    out.field(currents[led]);
    out.print(' ');
    out.print(streaming ? n_periods * MS_PER_PERIOD : 0);
    out.end();
  }
}

static void
report_lead()
{
  out.print(F("STATE lead-off"));
  out.field(lead_off);
  out.end();
}

static void
watch_lead()
{
  n_contrary_periods = sampler_is_lead_off() == lead_off ? 0 : n_contrary_periods + 1;
  if (n_contrary_periods == LEAD_SETTLING_PERIODS) {
    lead_off = !lead_off;
    n_contrary_periods = 0;
    report_lead();
  }
}

/* A period without light is a gap. After a second of them the chip is set up afresh, for it may
 * have lost its power. */
static void
read_light()
{
  long light[N_LEDS];

  if (max30102_read(light)) {
    n_dark_periods = 0;
    add_sample(RED_CHANNEL, n_periods - 1, light[RED]);
    add_sample(INFRARED_CHANNEL, n_periods - 1, light[INFRARED]);
  } else if (++n_dark_periods == LIGHT_RATE_HZ) {
    n_dark_periods = 0;
    if (!max30102_begin(currents))
      report_no_optics();
  }
}

static void
end_period()
{
  uint32_t index;
  long ecg;

  /* Currents change right after a reading, so that no sample mixes two. */
  if (has_optics) {
    read_light();
    apply_currents();
  }
  while (sampler_take_ecg(&index, &ecg))
    add_sample(ECG_CHANNEL, index, ecg);
  watch_lead();
  if (n_periods % PERIODS_PER_LINE < N_CHANNELS)
    send_samples(n_periods % PERIODS_PER_LINE);
}

static void
start()
{
  memset(pending, 0, sizeof pending);
  n_periods = 0;
  if (has_optics)
    max30102_begin(currents);
  sampler_start();
  streaming = true;
  lead_off = sampler_is_lead_off();
  report_lead();
}

static void
stop()
{
  sampler_stop();
  streaming = false;
}

static void
set(const char *name, const char *text)
{
  char *end = NULL;
  long value = text ? strtol(text, &end, 10) : 0;

  for (uint8_t led = 0; led < N_LEDS && has_optics && text && !*end; led++) {
    if (strcmp(name, CONTROL_NAMES[led]) == 0) {
      currents[led] = constrain(value, MIN_CURRENT, MAX_CURRENT);
      current_is_due[led] = true;
      return;
    }
  }
  say(F("ERROR SET names no control, or no whole number"));
}

static void
obey(char *line)
{
  const char *word = strtok(line, " ");
  const char *name = strtok(NULL, " ");

  if (!word)
    return;
  if (strcmp(word, "HELLO") == 0) {
    stop();
    describe();
  } else if (strcmp(word, "START") == 0) {
    start();
  } else if (strcmp(word, "STOP") == 0) {
    stop();
  } else if (strcmp(word, "SET") == 0) {
    set(name, strtok(NULL, " "));
  }
  if (!streaming)
    apply_currents();
}

void
setup()
{
  Serial.begin(BAUD);
  set_sleep_mode(SLEEP_MODE_IDLE);
}

void
loop()
{
  uint32_t n_ended = sampler_count_light_periods();

  if (streaming && n_ended != n_periods) {
    n_periods = n_ended;
    end_period();
  } else if (char *line = in.poll()) {
    obey(line);
  } else {
    /* Until the next interrupt, which is at most a millisecond away. */
    sleep_mode();
  }
}
