/* Sketches that print a line of text for each sample. The lines carry no time, so the first seconds
 * are held back while their rate is measured and their columns are seen. */
#include <glib/gi18n-lib.h>
#include <gsl/gsl_fit.h>
#include <math.h>

#include "core/error.h"
#include "sensors/drivers/framing.h"
#include "sensors/drivers/text-line.h"

/* A burst of filler or of stale lines comes first, and would spoil the rate. */
#define SETTLE_S 0.5
#define MEASURE_S 3.0
#define MIN_READS 5
#define MAX_HELD 65536
#define LINES_TO_SEE_COLUMNS 16
#define MIN_RATE_HZ 5.0
#define MAX_RATE_HZ 10000.0
#define CHECK_EVERY_S 20.0
#define MAX_DRIFT 0.05
/* More than an Arduino's converter gives: it is light, from a MAX3010x. */
#define MAX_ANALOG 4095
/* Nobody samples an ECG as slowly as this. */
#define MIN_ECG_RATE_HZ 80
#define FRACTION_SCALE 0.001
#define NUDGE_EVERY_S 1.0
#define WAVE_BITS ((1u << MYAKU_N_TEXT_WAVES) - 1)

/* What the lines seen so far have shown. */
typedef struct {
  guint n_lines;
  guint counts[MYAKU_N_TEXT_WAVES];
  guint fractional; /* a bit for each wave */
  gboolean is_light;
  gboolean has_lead_off;
} Survey;

typedef struct {
  double given_rate_hz; /* 0 when not given, like the role */
  MyakuRole given_role;
  MyakuTextHeader header;
  Survey survey;
  int channels[MYAKU_N_TEXT_WAVES]; /* -1 for a wave that is not recorded */

  GArray *held;        /* of MyakuTextLine */
  GArray *read_times;  /* of each read after the settling, with */
  GArray *read_counts; /* how many lines were held by then */
  double first_line_s;

  gboolean has_lines;
  double nudged_s;
  double checked_s;
  guint lines_since_check;
} Lines;

static gboolean
is_sample(const MyakuTextLine *line)
{
  return (line->present & WAVE_BITS) || line->lead_off;
}

/* Returns whether the line showed something new. */
static gboolean
survey_line(Survey *self, const MyakuTextLine *line)
{
  Survey before = *self;
  gboolean has_new_wave = FALSE;

  self->n_lines++;
  self->has_lead_off |= line->lead_off;
  for (guint i = 0; i < MYAKU_N_TEXT_WAVES; i++) {
    if (!myaku_text_line_has(line, i) && !(line->lead_off && i == MYAKU_TEXT_FIRST))
      continue;
    has_new_wave |= self->counts[i]++ == 0;
    self->fractional |= (line->values[i] != floor(line->values[i])) << i;
    self->is_light |= i == MYAKU_TEXT_FIRST && line->values[i] > MAX_ANALOG;
  }
  return has_new_wave || self->fractional != before.fractional || self->is_light != before.is_light;
}

static MyakuRole
role_of(const Lines *self, MyakuTextField wave, double rate_hz)
{
  static const MyakuRole labelled[] = {MYAKU_ROLE_ECG, MYAKU_ROLE_PPG,   MYAKU_ROLE_RED,
                                       MYAKU_ROLE_IR,  MYAKU_ROLE_OTHER, MYAKU_ROLE_RESPIRATION};
  const Survey *survey = &self->survey;

  if (wave < MYAKU_TEXT_FIRST)
    return labelled[wave];
  if (wave == MYAKU_TEXT_SECOND)
    return survey->is_light ? MYAKU_ROLE_IR : MYAKU_ROLE_OTHER;
  if (self->given_role != MYAKU_ROLE_OTHER)
    return self->given_role;
  if (survey->is_light)
    return survey->counts[MYAKU_TEXT_SECOND] > survey->n_lines / 2 ? MYAKU_ROLE_RED : MYAKU_ROLE_IR;
  return survey->has_lead_off || rate_hz >= MIN_ECG_RATE_HZ ? MYAKU_ROLE_ECG : MYAKU_ROLE_PPG;
}

/* Live, a wave that most lines lack is a scrap of another line. */
static void
describe(MyakuDecoder *decoder, double rate_hz)
{
  Lines *self = decoder->state;
  guint min_count = myaku_decoder_is_live(decoder) ? self->survey.n_lines / 3 : 0;
  MyakuSetup *setup = myaku_decoder_new_setup(decoder);

  for (guint i = 0; i < MYAKU_N_TEXT_WAVES; i++) {
    MyakuChannel channel = {i == MYAKU_TEXT_GREEN ? "green" : NULL, "count",
                            role_of(self, i, rate_hz), rate_hz,
                            .scale = self->survey.fractional >> i & 1 ? FRACTION_SCALE : 1};

    self->channels[i] =
        self->survey.counts[i] > min_count ? (int)myaku_setup_add_channel(setup, &channel) : -1;
  }
  myaku_decoder_describe(decoder, setup);
  self->checked_s = decoder->now_s;
}

static void
put_waves(MyakuDecoder *decoder, const MyakuTextLine *line)
{
  Lines *self = decoder->state;

  for (guint i = 0; i < MYAKU_N_TEXT_WAVES; i++) {
    int channel = self->channels[i];

    if (channel < 0)
      continue;

    double sample = round(line->values[i] / decoder->setup->channels[channel].scale);

    if (myaku_text_line_has(line, i) && fabs(sample) <= G_MAXINT32)
      myaku_decoder_put(decoder, channel, &(gint32){(gint32)sample}, 1);
    else
      myaku_decoder_put_invalid(decoder, channel, 1);
  }
  myaku_decoder_put_state(decoder, MYAKU_STATE_LEAD_OFF, line->lead_off);
  myaku_decoder_put_state(decoder, MYAKU_STATE_PROBE_OFF, line->no_finger);
}

static gboolean
is_vouched_for(const MyakuTextLine *line, MyakuTextField field, MyakuTextField validity)
{
  return myaku_text_line_has(line, field) && !line->no_finger &&
         (!myaku_text_line_has(line, validity) || line->values[validity] != 0);
}

static void
put_line(MyakuDecoder *decoder, const MyakuTextLine *line)
{
  if (decoder->setup && is_sample(line))
    put_waves(decoder, line);
  if (is_vouched_for(line, MYAKU_TEXT_PULSE_RATE, MYAKU_TEXT_PULSE_RATE_VALID))
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_PULSE_RATE,
                              line->values[MYAKU_TEXT_PULSE_RATE]);
  if (is_vouched_for(line, MYAKU_TEXT_SPO2, MYAKU_TEXT_SPO2_VALID))
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_SPO2, line->values[MYAKU_TEXT_SPO2]);
  /* Beside a wave, an interval is only the last one again. Live, beats are found in the wave. */
  if (line->values[MYAKU_TEXT_INTERVAL] > 0 && !is_sample(line) && !myaku_decoder_is_live(decoder))
    myaku_decoder_put_value(decoder, MYAKU_PACKET_INTERVAL, NULL,
                            line->values[MYAKU_TEXT_INTERVAL]);
}

static void
hold_line(MyakuDecoder *decoder, const MyakuTextLine *line)
{
  Lines *self = decoder->state;

  if (self->held->len == 0)
    self->first_line_s = decoder->now_s;
  if (self->held->len < MAX_HELD) {
    survey_line(&self->survey, line);
    g_array_append_vals(self->held, line, 1);
  }
}

static void
take_line(MyakuDecoder *decoder, char *text, gsize length)
{
  Lines *self = decoder->state;
  MyakuTextLine line;

  if (decoder->junk_run > 0 || !myaku_text_line_read(&line, text, length, &self->header)) {
    myaku_decoder_count_error(decoder, length);
    myaku_decoder_lose_all(decoder, 1);
    return;
  }
  if (!line.present && !line.lead_off)
    return;
  myaku_decoder_count_frame(decoder);
  self->has_lines = TRUE;
  self->lines_since_check += is_sample(&line);
  /* A capture has no times to measure by, and each line is shown as it comes. */
  if (!myaku_decoder_is_live(decoder) && is_sample(&line) && survey_line(&self->survey, &line))
    describe(decoder, self->given_rate_hz > 0 ? self->given_rate_hz : MIN_ECG_RATE_HZ);
  if (decoder->setup || !myaku_decoder_is_live(decoder))
    put_line(decoder, &line);
  else if (is_sample(&line))
    hold_line(decoder, &line);
}

static void
forget_held(Lines *self)
{
  g_array_set_size(self->held, 0);
  g_array_set_size(self->read_times, 0);
  g_array_set_size(self->read_counts, 0);
  self->survey = (Survey){0};
}

/* Lines beyond what the rate explains came in the opening burst, and are left out. */
static void
release_held(MyakuDecoder *decoder, double rate_hz, guint n_wanted)
{
  Lines *self = decoder->state;

  describe(decoder, rate_hz);
  for (guint i = self->held->len - MIN(n_wanted, self->held->len); i < self->held->len; i++)
    put_line(decoder, &g_array_index(self->held, MyakuTextLine, i));
  self->lines_since_check = 0;
  forget_held(self);
}

static void
measure_rate(MyakuDecoder *decoder)
{
  Lines *self = decoder->state;
  double elapsed_s = decoder->now_s - self->first_line_s;
  double count = self->held->len;
  double start, rate_hz, unused[4];

  if (elapsed_s < SETTLE_S)
    return;
  g_array_append_val(self->read_times, elapsed_s);
  g_array_append_val(self->read_counts, count);
  if (elapsed_s < SETTLE_S + MEASURE_S || self->read_times->len < MIN_READS)
    return;
  gsl_fit_linear(&g_array_index(self->read_times, double, 0), 1,
                 &g_array_index(self->read_counts, double, 0), 1, self->read_times->len, &start,
                 &rate_hz, &unused[0], &unused[1], &unused[2], &unused[3]);
  if (rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_RATE_HZ && self->held->len < MAX_HELD) {
    release_held(decoder, round(rate_hz * 100) / 100, (guint)(rate_hz * (elapsed_s + SETTLE_S)));
  } else {
    myaku_decoder_advise(decoder, g_strdup(_("The lines come too seldom or too unevenly for a "
                                             "wave. Print one line for each sample.")));
    forget_held(self);
  }
}

/* The sample clock is only a count of lines, so every figure is off if their rate changes. */
static void
check_rate(MyakuDecoder *decoder)
{
  Lines *self = decoder->state;
  double elapsed_s = decoder->now_s - self->checked_s;
  double rate_hz = decoder->setup->channels[0].rate_hz;

  if (elapsed_s < CHECK_EVERY_S)
    return;
  if (fabs(self->lines_since_check / elapsed_s / rate_hz - 1) > MAX_DRIFT)
    myaku_decoder_put_notice(
        decoder,
        MYAKU_PHRASE(N_("The sensor now sends {1} lines a second, not {2}, so rates and times are "
                        "wrong. Start the measurement again."),
                     round(self->lines_since_check / elapsed_s), rate_hz),
        NULL);
  self->checked_s = decoder->now_s;
  self->lines_since_check = 0;
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  Lines *self = decoder->state;
  guint n_held = self->held->len;

  myaku_framing_split_lines(decoder, chunk, take_line);
  if (!myaku_decoder_is_live(decoder))
    return;
  if (decoder->setup && decoder->setup->n_channels > 0)
    check_rate(decoder);
  else if (self->given_rate_hz > 0 && self->held->len >= LINES_TO_SEE_COLUMNS)
    release_held(decoder, self->given_rate_hz, self->held->len);
  else if (self->given_rate_hz == 0 && (self->held->len > n_held || n_held == MAX_HELD))
    measure_rate(decoder);
}

static void
finish(MyakuDecoder *decoder)
{
  myaku_framing_finish_lines(decoder, take_line);
}

static gboolean
init(MyakuDecoder *decoder, GError **error)
{
  Lines *self = decoder->state;
  const char *rate = myaku_decoder_get_option(decoder, "rate");
  const char *role = myaku_decoder_get_option(decoder, "signal");
  char *end = NULL;

  self->held = g_array_new(FALSE, FALSE, sizeof(MyakuTextLine));
  self->read_times = g_array_new(FALSE, FALSE, sizeof(double));
  self->read_counts = g_array_new(FALSE, FALSE, sizeof(double));
  self->given_rate_hz = rate ? g_ascii_strtod(rate, &end) : 0;
  self->given_role = myaku_role_from_name(role);
  if (rate && (*end || !(self->given_rate_hz >= MIN_RATE_HZ && self->given_rate_hz <= MAX_RATE_HZ)))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("The rate must be from %g to %g lines a second, not “%s”."), MIN_RATE_HZ,
                MAX_RATE_HZ, rate);
  else if (role && self->given_role == MYAKU_ROLE_OTHER)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("The signal must be ecg, ppg, red or ir, not “%s”."), role);
  else
    return TRUE;
  return FALSE;
}

static void
clear(MyakuDecoder *decoder)
{
  Lines *self = decoder->state;

  g_array_unref(self->held);
  g_array_unref(self->read_times);
  g_array_unref(self->read_counts);
}

static void
reset(MyakuDecoder *decoder)
{
  forget_held(decoder->state);
}

static void
start(MyakuDecoder *decoder)
{
  Lines *self = decoder->state;

  self->has_lines = FALSE;
  self->nudged_s = self->checked_s = decoder->now_s;
  self->lines_since_check = 0;
}

/* One stock sketch waits for a key before it begins. */
static void
tick(MyakuDecoder *decoder)
{
  Lines *self = decoder->state;

  if (self->has_lines || decoder->now_s - self->nudged_s < NUDGE_EVERY_S)
    return;
  self->nudged_s = self->checked_s = decoder->now_s;
  myaku_decoder_write(decoder, "\n", 1);
}

const MyakuDriver myaku_lines_driver = {
    .name = "lines",
    .label = N_("Arduino text lines"),
    .modes = {{115200}, {9600}, {57600}, {38400}},
    .ble = MYAKU_NORDIC_UART,
    .options = {"rate", "signal"},
    .state_size = sizeof(Lines),
    .decode = decode,
    .init = init,
    .clear = clear,
    .reset = reset,
    .start = start,
    .tick = tick,
    .finish = finish,
};
