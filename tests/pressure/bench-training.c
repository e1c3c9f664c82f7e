/* Reads PPG-BP, and fits and cross-validates every method for every target. */
#include "analysis/pressure/learning/training.h"
#include "monitor/pressure/clips.h"
#include "support/support.h"

#define LIMIT_S 5.0

static void
bench_training(void)
{
  g_autofree char *folder = myaku_test_data_path("ppg-bp");
  double start_s = myaku_test_cpu_s();
  MyakuTrial trials[MYAKU_N_TARGETS];
  MyakuClipLosses losses;

  if (!folder)
    return;

  g_autoptr(GArray) examples =
      myaku_clips_read(folder, &(MyakuClipOptions){.rate_hz = 1000}, &losses, NULL, NULL);
  g_autoptr(MyakuShapeModel) model = myaku_shape_model_new("", NULL);

  g_assert_true(myaku_train(model, examples, &(MyakuTrainingPlan){0}, trials, NULL, NULL));

  double used_s = myaku_test_cpu_s() - start_s;

  g_test_message("Training on %u clips: %.2f s of CPU", examples->len, used_s);
  g_assert_cmpfloat(used_s, <, LIMIT_S);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/training/ppg-bp", bench_training);
  return g_test_run();
}
