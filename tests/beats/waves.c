#include "beats/waves.h"

#include <math.h>

#include "dsp/filter.h"
#include "formats/open.h"
#include "sensors/simulator/simulator.h"

#define TOLERANCE_S 0.15
#define FULL_SCALE_COUNTS 1e6

typedef struct {
  Wave *wave;
  const MyakuChannel *channel;
  guint number;
} Reader;

Wave *
wave_new(MyakuRole role, double rate_hz, double duration_s)
{
  Wave *self = g_new(Wave, 1);

  *self = (Wave){role, rate_hz, g_array_new(FALSE, TRUE, sizeof(double))};
  g_array_set_size(self->values, (guint)(duration_s * rate_hz));
  return self;
}

static void
take_samples(const MyakuPacket *packet, gpointer user_data)
{
  Reader *reader = user_data;
  GArray *values = reader->wave->values;

  if (packet->kind != MYAKU_PACKET_SAMPLES || packet->samples.channel != reader->number)
    return;
  while (values->len < packet->samples.index)
    g_array_append_vals(values, &(double){NAN}, 1);

  guint first = values->len;

  g_array_set_size(values, first + packet->samples.count);
  for (guint i = 0; i < packet->samples.count; i++)
    *wave_at(reader->wave, first + i) =
        myaku_channel_physical(reader->channel, packet->samples.values[i]);
}

Wave *
wave_read(MyakuSource *source, MyakuRole role, double until_s)
{
  const MyakuSetup *setup = myaku_source_get_setup(source);
  int number = myaku_setup_find_role(setup, role);

  g_assert_cmpint(number, >=, 0);

  Reader reader = {wave_new(role, setup->channels[number].rate_hz, 0), &setup->channels[number],
                   number};

  for (guint i = 0; i < setup->n_channels; i++)
    if (i != reader.number)
      myaku_source_skip_channel(source, i);
  g_assert_true(myaku_source_read(source, until_s, &(MyakuSink){take_samples, &reader}, NULL));
  return reader.wave;
}

Wave *
wave_open(const char *path, MyakuRole role)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, &error);

  g_assert_no_error(error);
  return wave_read(source, role, myaku_source_get_duration_s(source));
}

Wave *
wave_simulate(const char *scenario, MyakuRole role, double duration_s)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source = myaku_simulator_new(scenario, &error);

  g_assert_no_error(error);
  return wave_read(source, role, duration_s);
}

Wave *
wave_resample(const Wave *self, double rate_hz)
{
  Wave *other = wave_new(self->role, rate_hz, (self->values->len - 1) / self->rate_hz);
  g_autofree double *values = g_memdup2(self->values->data, self->values->len * sizeof(double));
  MyakuFilter against_aliasing = myaku_filter_low_pass(self->rate_hz, 0.45 * rate_hz, 2);

  myaku_filter_run_both_ways(&against_aliasing, values, self->values->len);
  for (guint i = 0; i < other->values->len; i++) {
    double place = i * self->rate_hz / rate_hz;
    guint whole = (guint)place;

    *wave_at(other, i) = values[whole] + (place - whole) * (values[whole + 1] - values[whole]);
  }
  return other;
}

void
wave_free(Wave *self)
{
  g_array_unref(self->values);
  g_free(self);
}

MyakuSignal
wave_get_signal(const Wave *self)
{
  return self->role == MYAKU_ROLE_ECG ? MYAKU_SIGNAL_ECG : MYAKU_SIGNAL_PULSE;
}

MyakuAnalyzer *
wave_make_analyzer(const Wave *self, const MyakuAnalyzerOptions *options)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("wave", MYAKU_ORIGIN_FILE);
  MyakuChannel channel = {.role = self->role, .rate_hz = self->rate_hz, .scale = DBL_MIN};

  for (guint i = 0; i < self->values->len; i++)
    if (fabs(*wave_at(self, i)) > FULL_SCALE_COUNTS * channel.scale)
      channel.scale = fabs(*wave_at(self, i)) / FULL_SCALE_COUNTS;
  myaku_setup_add_channel(setup, &channel);
  return myaku_analyzer_new(setup, options);
}

void
wave_play(const Wave *self, MyakuAnalyzer *analyzer, double from_s, double until_s, guint block)
{
  const MyakuChannel *channel = myaku_analyzer_get_setup(analyzer)->channels;
  gint64 end = MIN(myaku_channel_index_at(channel, until_s), self->values->len);
  g_autofree gint32 *counts = g_new(gint32, block);

  for (gint64 index = myaku_channel_index_at(channel, from_s); index < end;) {
    gsize count = 0;

    for (; count < block && index + (gint64)count < end && !isnan(*wave_at(self, index + count));
         count++)
      counts[count] = (gint32)lrint(*wave_at(self, index + count) / channel->scale);
    myaku_analyzer_push(analyzer, &(MyakuPacket){.samples = {0, index, count, counts}});
    index += (gint64)MAX(count, 1);
    myaku_analyzer_advance(analyzer, myaku_channel_time_s(channel, index));
  }
}

GArray *
wave_detect(const Wave *self, GVariant *settings)
{
  g_autoptr(MyakuAnalyzer) analyzer =
      wave_make_analyzer(self, &(MyakuAnalyzerOptions){.beats_only = TRUE, .settings = settings});

  wave_play(self, analyzer, 0, INFINITY, 4096);
  myaku_analyzer_finish(analyzer);
  return g_array_ref(myaku_analyzer_get_beats(analyzer, wave_get_signal(self)));
}

GArray *
times_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(double));
}

GArray *
times_of_beats(const GArray *beats)
{
  GArray *times = times_new();

  for (guint i = 0; i < beats->len; i++)
    g_array_append_val(times, myaku_beats_at(beats, i)->time_s);
  return times;
}

Score
score_times(const GArray *reference, const GArray *detected, double delay_s,
            gboolean (*counts)(double time_s, gconstpointer data), gconstpointer data)
{
  Score score = {0};

  for (guint i = 0, j = 0; i < reference->len || j < detected->len;) {
    double due_s = i < reference->len ? g_array_index(reference, double, i) : INFINITY;
    double found_s = j < detected->len ? g_array_index(detected, double, j) - delay_s : INFINITY;

    if (fabs(found_s - due_s) <= TOLERANCE_S) {
      score.hits += !counts || counts(due_s, data);
      i++;
      j++;
    } else if (found_s < due_s) {
      score.extra += !counts || counts(found_s, data);
      j++;
    } else {
      score.missed += !counts || counts(due_s, data);
      i++;
    }
  }
  return score;
}

void
score_add(Score *self, Score other)
{
  self->hits += other.hits;
  self->extra += other.extra;
  self->missed += other.missed;
}

double
score_get_f1(Score self)
{
  return 200.0 * self.hits / (2 * self.hits + self.extra + self.missed);
}
