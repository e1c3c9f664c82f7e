#include "optics/people.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "dsp/filter.h"
#include "dsp/statistics.h"
#include "formats/open.h"
#include "support/support.h"

#define RATE_HZ 125
#define COUPLING_HZ 0.4
#define LAST_RECORD 53
/* Long enough for a whole beat. */
#define WINDOW (RATE_HZ * 5 / 4)
#define N_WINDOWS (PERSON_S * RATE_HZ / WINDOW + 1)
/* The simulator's amplifier removes this much from a pulse that is 1 high. */
#define MEAN_PULSE 0.45

typedef struct {
  const MyakuSetup *setup;
  Person *person;
} Loading;

static void
take_samples(const MyakuPacket *packet, gpointer user_data)
{
  const Loading *loading = user_data;
  const MyakuSamples *samples = &packet->samples;

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    int channel = myaku_setup_find_role(
        loading->setup, signal == MYAKU_SIGNAL_ECG ? MYAKU_ROLE_ECG : MYAKU_ROLE_PPG);

    for (gsize i = 0; (int)samples->channel == channel && i < samples->count; i++) {
      double value = myaku_channel_physical(&loading->setup->channels[channel], samples->values[i]);

      g_array_append_val(loading->person->waves[signal], value);
    }
  }
}

/* Cuts out the stretch in which the pulse's height varies least, and scales that height to 1.
 * Elsewhere it may fade threefold or the probe may slip, and then no LED value is the right one. */
static void
keep_steadiest(Person *self)
{
  GArray *pulse = self->waves[MYAKU_SIGNAL_PULSE];
  double *values = &g_array_index(pulse, double, 0);
  gsize n_windows = pulse->len / WINDOW;
  g_autofree double *heights = g_new(double, n_windows);
  MyakuFilter coupling = myaku_filter_high_pass(RATE_HZ, COUPLING_HZ, 2);
  double least = INFINITY;
  gsize best = 0;

  myaku_filter_run_both_ways(&coupling, values, pulse->len);
  for (gsize i = 0; i < n_windows; i++)
    heights[i] = gsl_stats_max(values + i * WINDOW, 1, WINDOW) -
                 gsl_stats_min(values + i * WINDOW, 1, WINDOW);
  for (gsize i = 0; i + N_WINDOWS <= n_windows; i++) {
    double variation =
        gsl_stats_sd(heights + i, 1, N_WINDOWS) / gsl_stats_mean(heights + i, 1, N_WINDOWS);

    if (variation < least) {
      least = variation;
      best = i;
    }
  }

  double height = myaku_median(heights + best, N_WINDOWS);

  for (guint i = 0; i < pulse->len; i++)
    values[i] = values[i] / height + MEAN_PULSE;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_set_size(g_array_remove_range(self->waves[signal], 0, best * WINDOW),
                     N_WINDOWS * WINDOW);
}

static void
person_free(gpointer data)
{
  Person *self = data;

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_unref(self->waves[signal]);
  g_free(self->name);
  g_free(self);
}

static Person *
person_load(const char *folder, int number)
{
  g_autoptr(GError) error = NULL;
  Person *self = g_new0(Person, 1);

  self->name = g_strdup_printf("bidmc_%02d", number);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->waves[signal] = g_array_new(FALSE, FALSE, sizeof(double));

  g_autofree char *path = g_strdup_printf("%s/%s_Signals.csv", folder, self->name);
  g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, &error);

  g_assert_no_error(error);
  myaku_source_read(source, INFINITY,
                    &(MyakuSink){take_samples, &(Loading){myaku_source_get_setup(source), self}},
                    &error);
  g_assert_no_error(error);
  keep_steadiest(self);
  return self;
}

GPtrArray *
people_load(void)
{
  g_autofree char *folder = myaku_test_data_path("bidmc");
  GPtrArray *people = folder ? g_ptr_array_new_with_free_func(person_free) : NULL;

  for (int number = 1; people && number <= LAST_RECORD; number += 2)
    g_ptr_array_add(people, person_load(folder, number));
  return people;
}

Rig *
person_start(const Person *self, double factor, const char *options, GVariant *settings)
{
  g_autofree char *plain = g_strdup_printf("rest,pulse-hz=%d,led=40,%s", RATE_HZ, options);
  MyakuScript script;

  g_assert_true(myaku_script_parse(&script, plain, NULL));

  double level = myaku_true_level(&script, script.led_start, 0);
  g_autofree char *scenario =
      g_strdup_printf("%s,brightness=%f", plain, factor * MYAKU_TARGET_LEVEL / level);
  Rig *rig = rig_new(scenario, &(MyakuAnalyzerOptions){.settings = settings});

  for (MyakuSignal signal = 0; self && signal < MYAKU_N_BEAT_SIGNALS; signal++)
    myaku_simulator_play(MYAKU_SIMULATOR(rig->source), signal,
                         &g_array_index(self->waves[signal], double, 0), self->waves[signal]->len,
                         RATE_HZ);
  return rig;
}
