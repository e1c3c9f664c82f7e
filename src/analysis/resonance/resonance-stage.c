#include "analysis/resonance/resonance-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/resonance/pulse-filter.h"
#include "analysis/resonance/tuner.h"
#include "core/controls.h"

#define HZ_PER_UNIT 1000.0
/* The synthesizer needs this long after a change. */
#define SETTLING_S 0.005
/* The time of a change is told in whole milliseconds, so it may have come this much sooner. */
#define ROUNDING_S 0.0005
/* The phase is averaged this long before it is steered on. Once locked, small and frequent
 * corrections keep the steering above the pulse's band. */
#define APPROACH_AVERAGE_S 0.04
#define TRACKING_AVERAGE_S 0.08
/* Longer than a sweep and its approach. */
#define SEARCH_S 4.0
/* The filters are kept over a shorter gap. */
#define RESTART_S 0.5
#define CHUNK_LENGTH 256

typedef struct {
  double time_s;
  double frequency_hz;
} Change;

/* The samples since the frequency last changed, or was last steered on. */
typedef struct {
  double from_s;
  double amplitude_sum;
  double phase_sum;
  guint count;
} Dwell;

typedef struct {
  MyakuAnalyzer *analyzer;
  MyakuReceiver receiver;
  MyakuLock lock;
  MyakuTuner tuner;
  MyakuPulseFilter filter;
  MyakuQuantity quantity;
  gboolean publishes;
  gboolean steers;

  GArray *changes; /* confirmed, but not yet reached by the readings */
  double frequency_hz;
  double changed_s;
  Dwell dwell;
  double unlocked_since_s;
  gboolean has_locked;

  MyakuStretch stretch; /* of `values`, not yet published */
  double values[CHUNK_LENGTH];
} Resonance;

MyakuPhrase
myaku_resonance_state_get_phrase(MyakuResonanceState state)
{
  static const char *const texts[] = {
      [MYAKU_RESONANCE_SWEEPING] = N_("Searching for the resonance"),
      [MYAKU_RESONANCE_LOCKED] = N_("Locked on the resonance"),
      [MYAKU_RESONANCE_NOT_FOUND] = N_("No resonance in the band"),
      [MYAKU_RESONANCE_IGNORED] = N_("The sensor does not change its frequency"),
  };

  return MYAKU_PHRASE(texts[state]);
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  const MyakuSetup *setup = myaku_analyzer_get_setup(analyzer);
  const MyakuControl *control = myaku_setup_find_control(setup, MYAKU_CONTROL_FREQUENCY);
  g_autofree Resonance *self = g_new0(Resonance, 1);

  if (!myaku_receiver_init(&self->receiver, setup))
    return NULL;

  MyakuChannel form = {
      .name = "RF pulse",
      .unit = "%",
      .role = MYAKU_ROLE_RF_AMPLITUDE,
      .rate_hz = self->receiver.clock->rate_hz,
      .offset_s = self->receiver.clock->offset_s,
      .scale = 1,
  };

  self->analyzer = analyzer;
  self->changes = g_array_new(FALSE, FALSE, sizeof(Change));
  self->publishes = myaku_analyzer_get_chosen_channel(analyzer, MYAKU_SIGNAL_PULSE) < 0 &&
                    myaku_analyzer_offer_signal(analyzer, MYAKU_SIGNAL_PULSE, &form);
  self->stretch = (MyakuStretch){.signal = MYAKU_SIGNAL_PULSE, .values = self->values};
  myaku_pulse_filter_init(&self->filter, form.rate_hz);
  while (!myaku_receiver_gives(&self->receiver, self->quantity))
    self->quantity++;
  if (control)
    self->frequency_hz = control->value * HZ_PER_UNIT;
  if (control && control->min > 0 && control->min < control->max &&
      myaku_receiver_gives_phase(&self->receiver)) {
    self->lock.low_hz = control->min * HZ_PER_UNIT;
    self->lock.high_hz = control->max * HZ_PER_UNIT;
    self->steers = myaku_analyzer_can_control(analyzer);
  }
  return g_steal_pointer(&self);
}

static void
destroy(gpointer data)
{
  Resonance *self = data;

  myaku_receiver_clear(&self->receiver);
  myaku_pulse_filter_clear(&self->filter);
  g_array_unref(self->changes);
  g_free(self);
}

static gboolean
choose_quantity(Resonance *self, double quantity)
{
  if (!(quantity >= 0 && quantity < MYAKU_N_QUANTITIES) ||
      (MyakuQuantity)quantity == self->quantity ||
      !myaku_receiver_gives(&self->receiver, (MyakuQuantity)quantity))
    return FALSE;
  self->quantity = (MyakuQuantity)quantity;
  /* One sample is left out, so that no beat interval spans the change. */
  self->receiver.next_index += self->has_locked;
  myaku_pulse_filter_restart(&self->filter);
  return TRUE;
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Resonance *self = data;
  guint32 quantity;

  self->filter.adaptive = TRUE;
  g_variant_lookup(settings, MYAKU_SETTING_MOVEMENT_FILTER, "b", &self->filter.adaptive);
  if (myaku_analyzer_get_time_s(self->analyzer) == 0 &&
      g_variant_lookup(settings, MYAKU_SETTING_QUANTITY, "u", &quantity))
    choose_quantity(self, quantity);
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Resonance *self = data;

  if (packet->kind == MYAKU_PACKET_SAMPLES)
    myaku_receiver_take(&self->receiver, &packet->samples);
  else if (packet->kind == MYAKU_PACKET_CONTROL &&
           g_str_equal(packet->name, MYAKU_CONTROL_FREQUENCY))
    g_array_append_vals(self->changes, &(Change){packet->time_s, packet->value * HZ_PER_UNIT}, 1);
  else if (packet->kind == MYAKU_PACKET_COMMAND &&
           g_str_equal(packet->name, MYAKU_COMMAND_QUANTITY) &&
           choose_quantity(self, packet->value))
    myaku_analyzer_remember(self->analyzer, MYAKU_SETTING_QUANTITY,
                            g_variant_new_uint32(self->quantity));
}

static MyakuResponse
get_response(const Resonance *self)
{
  double count = MAX(self->dwell.count, 1);

  return (MyakuResponse){self->frequency_hz, self->dwell.amplitude_sum / count,
                         self->dwell.phase_sum / count};
}

static void
apply_changes(Resonance *self, double time_s)
{
  while (self->changes->len > 0 && g_array_index(self->changes, Change, 0).time_s <= time_s) {
    Change change = g_array_index(self->changes, Change, 0);
    MyakuResponse response = get_response(self);

    if (self->dwell.count > 0) {
      myaku_lock_chart(&self->lock, response.frequency_hz, response.amplitude);
      myaku_tuner_take(&self->tuner, response);
    }
    self->frequency_hz = change.frequency_hz;
    self->changed_s = change.time_s;
    self->dwell = (Dwell){.from_s = change.time_s + SETTLING_S};
    g_array_remove_index(self->changes, 0);
  }
}

static void
flush(Resonance *self)
{
  myaku_analyzer_publish(self->analyzer, &self->stretch);
  self->stretch.index += (gint64)self->stretch.count;
  self->stretch.count = 0;
}

static void
add_to_pulse(Resonance *self, const MyakuRadioReading *reading)
{
  MyakuStretch *stretch = &self->stretch;
  gint64 missing = reading->index - (stretch->index + (gint64)stretch->count);

  if ((double)missing > RESTART_S * self->filter.rate_hz)
    myaku_pulse_filter_restart(&self->filter);

  double before_s = myaku_channel_time_s(self->receiver.clock, reading->index - 1);
  MyakuTuning tuning = {self->frequency_hz, reading->phase_rad,
                        .steered = missing != 0 || before_s < self->changed_s + SETTLING_S};
  double percent = 100 * myaku_pulse_filter_step(&self->filter, reading->blood, tuning);
  gboolean smoothed = myaku_pulse_filter_is_adapting(&self->filter);

  if (missing > 0 || smoothed != stretch->smoothed || stretch->count == CHUNK_LENGTH) {
    flush(self);
    stretch->index = reading->index;
    stretch->smoothed = smoothed;
  }
  self->values[stretch->count++] = percent;
}

static void
take_reading(Resonance *self, const MyakuRadioReading *reading)
{
  double time_s = myaku_channel_time_s(self->receiver.clock, reading->index);
  gboolean was_locked = self->lock.locked;

  apply_changes(self, time_s + ROUNDING_S);
  if (time_s >= self->dwell.from_s) {
    self->dwell.amplitude_sum += reading->amplitude;
    self->dwell.phase_sum += reading->phase_rad;
    self->dwell.count++;
  }
  myaku_lock_watch(&self->lock, reading->amplitude, reading->phase_rad, 1 / self->filter.rate_hz);
  if (was_locked && !self->lock.locked) {
    self->unlocked_since_s = time_s;
    myaku_analyzer_note(self->analyzer, MYAKU_EVENT_NOTICE,
                        MYAKU_PHRASE(N_("The resonance was lost")));
  }
  self->has_locked |= self->lock.locked;
  /* A wave that has begun to fall out of lock carries no pulse. */
  if (self->publishes && self->lock.locked && reading->amplitude > self->lock.level &&
      isfinite(reading->blood))
    add_to_pulse(self, reading);
}

static void
steer(Resonance *self, double time_s)
{
  MyakuResponse present = get_response(self);
  double average_s = self->lock.locked ? TRACKING_AVERAGE_S : APPROACH_AVERAGE_S;

  if (self->dwell.count < average_s * self->filter.rate_hz)
    present.amplitude = 0;
  else if (self->lock.locked)
    self->dwell = (Dwell){0};

  double frequency_hz = myaku_tuner_steer(&self->tuner, &self->lock, present, time_s);

  if (frequency_hz > 0)
    myaku_analyzer_set_control(self->analyzer, MYAKU_CONTROL_FREQUENCY,
                               (gint32)lround(frequency_hz / HZ_PER_UNIT));
}

static void
advance(gpointer data, double time_s)
{
  Resonance *self = data;
  MyakuRadioReading reading;

  while (myaku_receiver_read(&self->receiver, self->quantity, &reading))
    take_reading(self, &reading);
  flush(self);
  /* A sensor that confirms but sends no samples must not fill the memory. */
  apply_changes(self, time_s - SEARCH_S);
  if (self->steers)
    steer(self, time_s);
}

static MyakuResonanceState
get_state(const Resonance *self, double time_s)
{
  if (self->lock.locked)
    return MYAKU_RESONANCE_LOCKED;
  if (time_s - self->unlocked_since_s < SEARCH_S)
    return MYAKU_RESONANCE_SWEEPING;
  return self->lock.high_hz > 0 && time_s - self->changed_s >= SEARCH_S ? MYAKU_RESONANCE_IGNORED
                                                                        : MYAKU_RESONANCE_NOT_FOUND;
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer room)
{
  Resonance *self = data;
  MyakuResonanceDetail *detail = room;

  *detail = (MyakuResonanceDetail){
      .state = get_state(self, results->time_s),
      .lock = self->lock,
      .frequency_hz = self->frequency_hz,
      .moving = self->lock.locked && myaku_pulse_filter_is_adapting(&self->filter),
      .quantity = self->quantity,
  };
  for (MyakuQuantity quantity = 0; quantity < MYAKU_N_QUANTITIES; quantity++)
    detail->gives[quantity] = myaku_receiver_gives(&self->receiver, quantity);
  if (self->publishes && !(scope == MYAKU_SCOPE_NOW ? self->lock.locked : self->has_locked))
    results->measures.of[MYAKU_MEASURE_PULSE_RATE] =
        myaku_measure_reason(myaku_resonance_state_get_phrase(detail->state));
}

const MyakuStage myaku_resonance_stage = {
    .detail_size = sizeof(MyakuResonanceDetail),
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .receive = receive,
    .advance = advance,
    .describe = describe,
};
