/* A model that reads gives finite estimates, and reads again once it is written. */
#include <math.h>

#include "analysis/pressure/learning/model-file.h"
#include "support/fuzz.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuShapeModel) model =
      myaku_shape_model_from_json((const char *)data, (gssize)size, &error);
  MyakuFeatures features = {{4, 0.2, -1}};

  g_assert_true((model == NULL) == (error != NULL));
  if (!model)
    return 0;
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    MyakuPerson person = {.has_age = size % 2, .age_years = 50};
    const MyakuValidated *fit = myaku_shape_model_get_fit(model, target, &person);

    g_assert_true(!fit || isfinite(myaku_estimator_apply(&fit->estimator, &features, &person)));
  }

  g_autofree char *json = myaku_shape_model_to_json(model);
  g_autoptr(MyakuShapeModel) again = myaku_shape_model_from_json(json, -1, NULL);

  g_assert_nonnull(again);
  return 0;
}
