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
person_new(char *name)
{
  Person *self = g_new0(Person, 1);

  self->name = name;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->waves[signal] = g_array_new(FALSE, FALSE, sizeof(double));
  return self;
}

static Person *
load_record(const char *folder, int number)
{
  g_autoptr(GError) error = NULL;
  Person *self = person_new(g_strdup_printf("bidmc_%02d", number));
  GArray *pulse = self->waves[MYAKU_SIGNAL_PULSE];
  MyakuFilter coupling = myaku_filter_high_pass(RATE_HZ, COUPLING_HZ, 2);
  g_autofree char *path = g_strdup_printf("%s/%s_Signals.csv", folder, self->name);
  g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, &error);

  g_assert_no_error(error);
  myaku_source_read(source, INFINITY,
                    &(MyakuSink){take_samples, &(Loading){myaku_source_get_setup(source), self}},
                    &error);
  g_assert_no_error(error);
  myaku_filter_run_both_ways(&coupling, &g_array_index(pulse, double, 0), pulse->len);
  return self;
}

/* The stretch from window `first` on, with the median of its `heights` scaled to 1. */
static Person *
cut_stretch(const Person *record, gsize first, const double *heights)
{
  Person *self = person_new(g_strdup_printf("%s at %zu s", record->name, first * WINDOW / RATE_HZ));
  double height = myaku_median(heights, N_WINDOWS);
  GArray *pulse = self->waves[MYAKU_SIGNAL_PULSE];

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_append_vals(self->waves[signal],
                        &g_array_index(record->waves[signal], double, first *WINDOW),
                        N_WINDOWS * WINDOW);
  for (guint i = 0; i < pulse->len; i++)
    g_array_index(pulse, double, i) = g_array_index(pulse, double, i) / height + MEAN_PULSE;
  self->fits_band =
      MYAKU_TARGET_LEVEL * gsl_stats_min(heights, 1, N_WINDOWS) >= MYAKU_BAND_LOW * height &&
      MYAKU_TARGET_LEVEL * gsl_stats_max(heights, 1, N_WINDOWS) <= MYAKU_BAND_HIGH * height;
  return self;
}

static double
variation(const double *heights)
{
  return gsl_stats_sd(heights, 1, N_WINDOWS) / gsl_stats_mean(heights, 1, N_WINDOWS);
}

static void
add_stretches(GPtrArray *people, const Person *record, Stretches stretches)
{
  const GArray *pulse = record->waves[MYAKU_SIGNAL_PULSE];
  gsize n_windows = pulse->len / WINDOW;
  g_autofree double *heights = g_new(double, n_windows);
  gsize steadiest = 0;

  for (gsize i = 0; i < n_windows; i++) {
    const double *window = &g_array_index(pulse, double, i *WINDOW);

    heights[i] = gsl_stats_max(window, 1, WINDOW) - gsl_stats_min(window, 1, WINDOW);
  }
  for (gsize i = 0; i + N_WINDOWS <= n_windows; i++) {
    if (stretches == EVERY_STRETCH && i % N_WINDOWS == 0)
      g_ptr_array_add(people, cut_stretch(record, i, heights + i));
    if (variation(heights + i) < variation(heights + steadiest))
      steadiest = i;
  }
  if (stretches == STEADIEST_STRETCH)
    g_ptr_array_add(people, cut_stretch(record, steadiest, heights + steadiest));
}

GPtrArray *
people_load(Stretches stretches)
{
  g_autofree char *folder = myaku_test_data_path("bidmc");
  GPtrArray *people = folder ? g_ptr_array_new_with_free_func(person_free) : NULL;

  for (int number = 1; people && number <= LAST_RECORD; number += 2) {
    Person *record = load_record(folder, number);

    add_stretches(people, record, stretches);
    person_free(record);
  }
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
