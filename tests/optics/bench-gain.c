/* How soon the level is in the band: by jumps and steps, and by stepping alone. */
#include <math.h>

#include "dsp/statistics.h"
#include "optics/people.h"
#include "support/support.h"

#define N_PEOPLE 300
#define WIDEST_FACTOR 5.0

static double
report(const char *what, const double *times_s)
{
  guint n_slow = 0;

  for (guint i = 0; i < N_PEOPLE; i++)
    n_slow += times_s[i] > 5;
  g_test_message("%s: median %.1f s, 95%% within %.1f s, over 5 s in %u of %d", what,
                 myaku_median(times_s, N_PEOPLE), myaku_quantile(times_s, N_PEOPLE, 0.95), n_slow,
                 N_PEOPLE);
  return myaku_quantile(times_s, N_PEOPLE, 0.75);
}

static Rig *
start_person(const GPtrArray *real, guint number, const char *front_end, const char *mode)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(number);
  double factor = pow(WIDEST_FACTOR, g_rand_double_range(random, -1, 1));
  g_autofree char *options = g_strdup_printf(
      "optics=%s,seed=%u,ecg=%s,led-gamma=%f,rate=%d,age=%d,skin=%d,perfusion=%f", front_end,
      number, number % 2 ? "yes" : "no", g_rand_double_range(random, 0.8, 1.2),
      g_rand_int_range(random, 50, 110), g_rand_int_range(random, 20, 85),
      g_rand_int_range(random, 1, 7), g_rand_double_range(random, 0.5, 5));

  return person_start(real ? real->pdata[number % real->len] : NULL, factor, options,
                      rig_settings("{'gain.mode': <'%s'>}", mode));
}

static void
compare(const GPtrArray *real, const char *front_end)
{
  static const char *const modes[] = {"jump", "step"};
  double quartiles_s[G_N_ELEMENTS(modes)];

  for (gsize mode = 0; mode < G_N_ELEMENTS(modes); mode++) {
    g_autofree char *what = g_strdup_printf("%s, %s", front_end, modes[mode]);
    double times_s[N_PEOPLE];

    for (guint i = 0; i < N_PEOPLE; i++) {
      g_autoptr(Rig) rig = start_person(real, i, front_end, modes[mode]);

      times_s[i] = fmin(rig_time_to_band(rig, PERSON_S), PERSON_S);
    }
    quartiles_s[mode] = report(what, times_s);
  }
  g_assert_cmpfloat(quartiles_s[0], <, quartiles_s[1]);
}

static void
bench_simulated_pulses(void)
{
  compare(NULL, "ac");
  compare(NULL, "raw");
}

static void
bench_real_pulses(void)
{
  g_autoptr(GPtrArray) people = people_load(STEADIEST_STRETCH);

  if (people)
    compare(people, "ac");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/gain/simulated-pulses", bench_simulated_pulses);
  g_test_add_func("/gain/real-pulses", bench_real_pulses);
  return g_test_run();
}
