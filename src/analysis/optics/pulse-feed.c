#include "analysis/optics/pulse-feed.h"

#include <math.h>

#include "analysis/optics/lane.h"
#include "core/controls.h"

#define BUFFER_LENGTH 256
/* No pulse changes the light by this many per cent from one sample to the next. */
#define MAX_STEP_PERCENT 25.0

struct _MyakuPulseFeed {
  MyakuAnalyzer *analyzer;
  gint64 next_index;
  gsize count;
  double values[BUFFER_LENGTH];

  /* From raw light. */
  guint n_patterns;
  double min_light;
  double shift;
  double last;

  /* From an AC-coupled channel. */
  const MyakuChannel *channel;
  double gain; /* against that at the start */
  double changed_s;
  gboolean settling;
};

static gboolean
has_gain_control(const MyakuSetup *setup)
{
  for (guint i = 0; i < setup->n_controls; i++)
    if (myaku_control_scales_light(setup->controls[i].name))
      return TRUE;
  return FALSE;
}

MyakuPulseFeed *
myaku_pulse_feed_new(MyakuAnalyzer *analyzer, const MyakuLightLayout *layout)
{
  const MyakuSetup *setup = myaku_analyzer_get_setup(analyzer);
  int ppg = myaku_setup_find_role(setup, MYAKU_ROLE_PPG);
  gboolean needs_cleaning = ppg < 0 && layout && (layout->has_dark || layout->has_fine);

  if (myaku_analyzer_get_chosen_channel(analyzer, MYAKU_SIGNAL_PULSE) >= 0 ||
      (ppg < 0 && !layout) || (!has_gain_control(setup) && !needs_cleaning))
    return NULL;

  const MyakuChannel *source = ppg >= 0 ? &setup->channels[ppg] : &layout->form;
  MyakuChannel form = {
      .name = source->name,
      .unit = ppg >= 0 ? source->unit : "%",
      .role = MYAKU_ROLE_PPG,
      .rate_hz = source->rate_hz,
      .offset_s = source->offset_s,
      .scale = 1,
      .n_samples = source->n_samples,
  };

  if (!myaku_analyzer_offer_signal(analyzer, MYAKU_SIGNAL_PULSE, &form))
    return NULL;

  MyakuPulseFeed *self = g_new0(MyakuPulseFeed, 1);

  self->analyzer = analyzer;
  self->next_index = -1;
  self->n_patterns = ppg >= 0 ? 0 : layout->n_patterns;
  self->min_light =
      ppg >= 0 ? 0 : fmax(fabs(source->scale), layout->min_light * layout->n_patterns);
  self->channel = ppg >= 0 ? source : NULL;
  self->gain = 1;
  return self;
}

void
myaku_pulse_feed_flush(MyakuPulseFeed *self)
{
  myaku_analyzer_publish(self->analyzer,
                         &(MyakuStretch){MYAKU_SIGNAL_PULSE, self->next_index - (gint64)self->count,
                                         self->count, self->values});
  self->count = 0;
}

static void
add_value(MyakuPulseFeed *self, gint64 index, double value)
{
  if (index != self->next_index || self->count == BUFFER_LENGTH)
    myaku_pulse_feed_flush(self);
  self->values[self->count++] = value;
  self->next_index = index + 1;
}

/* The logarithm of the light has the same pulse at any gain: its height is the perfusion index.
 * With no finger it would turn the converter's noise into beats, so it stays flat. */
void
myaku_pulse_feed_take_light(MyakuPulseFeed *self, const MyakuLightSample *sample)
{
  double light = 0;

  if (self->channel)
    return;
  for (guint pattern = 0; pattern < self->n_patterns; pattern++)
    light += sample->of[pattern][MYAKU_INFRARED];

  double absorbed = -100 * log(fmax(light, self->min_light));

  if (sample->index != self->next_index ||
      fabs(absorbed + self->shift - self->last) > MAX_STEP_PERCENT)
    self->shift = self->last - absorbed;
  self->last = absorbed + self->shift;
  add_value(self, sample->index, self->last);
}

static gboolean
is_settling(MyakuPulseFeed *self, gint64 index, gint32 sample)
{
  double since_s = myaku_channel_time_s(self->channel, index) - self->changed_s;

  self->settling = since_s < MYAKU_AC_SETTLE_S ||
                   (since_s < MYAKU_AC_MAX_SETTLE_S && myaku_channel_clips(self->channel, sample));
  return self->settling;
}

void
myaku_pulse_feed_take_samples(MyakuPulseFeed *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel = self->channel;

  if (channel != &myaku_analyzer_get_setup(self->analyzer)->channels[samples->channel])
    return;

  double middle = ((double)channel->min + channel->max) / 2;

  for (gsize i = 0; i < samples->count; i++) {
    gint64 index = samples->index + (gint64)i;

    if (!self->settling || !is_settling(self, index, samples->values[i]))
      add_value(self, index, (samples->values[i] - middle) * channel->scale / self->gain);
  }
}

/* The LED's curve is taken to be straight, which is near enough for a beat detector. */
void
myaku_pulse_feed_take_change(MyakuPulseFeed *self, const MyakuPacket *control, double before)
{
  if (!myaku_control_scales_light(control->name))
    return;
  if (!g_str_equal(control->name, MYAKU_CONTROL_LED_RED))
    self->gain *= MAX(control->value, 1) / MAX(before, 1);
  self->changed_s = control->time_s;
  self->settling = TRUE;
}
