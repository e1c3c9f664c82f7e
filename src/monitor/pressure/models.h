/* The clinic's own models: what they learn from, and which are in use. They are kept in the
 * database, so a backup has them and no file can go missing. */
#pragma once

#include "analysis/pressure/learning/population.h"
#include "store/store.h"

/* Errors name the file. */
MyakuShapeModel *myaku_shape_model_load(const char *path, GError **error);
gboolean myaku_shape_model_save(const MyakuShapeModel *model, const char *path, gboolean replace,
                                GError **error);

/* NULL goes back to the shipped model. */
gboolean myaku_clinic_set_shape_model(MyakuStore *store, const MyakuShapeModel *model,
                                      GError **error);
/* Sets `model` to a new one, or to NULL while the shipped model is in use. */
gboolean myaku_clinic_get_shape_model(MyakuStore *store, MyakuShapeModel **model, GError **error);

/* MyakuExamples from the patients' resting readings on live sensors; never from simulated or
 * replayed data. The first gives those with a pulse shape, and fails if there are none; the second,
 * those with an arrival time on one sensor. */
GArray *myaku_clinic_list_shape_examples(MyakuStore *store, GError **error);
GArray *myaku_clinic_list_arrival_examples(MyakuStore *store, const char *sensor, GError **error);
/* The sensors for which the second has any, or that have a population fit; sorted. */
GStrv myaku_clinic_list_arrival_sensors(MyakuStore *store, GError **error);

/* A fit that fails myaku_population_check() is refused. NULL removes the fit. */
gboolean myaku_clinic_set_population(MyakuStore *store, const char *sensor,
                                     const MyakuPopulation *population, GError **error);
/* FALSE if the sensor has none. */
gboolean myaku_clinic_get_population(MyakuStore *store, const char *sensor,
                                     MyakuPopulation *population);
