/* What the clinic knows about one sensor as an oximeter. Each change is saved at once; load it
 * again to see it. */
#pragma once

#include "analysis/optics/p-table.h"
#include "analysis/results.h"
#include "store/store.h"

typedef struct {
  MyakuStore *store;
  char *sensor;
  GArray *table;      /* empty while it is uncalibrated */
  GArray *references; /* a reference oximeter's readings, each with this sensor's p at the time */
  gboolean swapped;
} MyakuOximeter;

MyakuOximeter *myaku_oximeter_load(MyakuStore *store, const char *sensor, GError **error);
void myaku_oximeter_free(MyakuOximeter *self);

/* From a text file with a column of p and one of SpO2. */
gboolean myaku_oximeter_import_table(MyakuOximeter *self, const char *path, GError **error);
/* From the reference readings and, unless `path` is NULL, from further ones in such a file. */
gboolean myaku_oximeter_fit_table(MyakuOximeter *self, const char *path, GError **error);
gboolean myaku_oximeter_remove_table(MyakuOximeter *self, GError **error);

/* The p of this moment, to pair a reading with; or an error that says why there is none. */
gboolean myaku_oximeter_get_ratio(const MyakuResults *results, double *p, GError **error);
gboolean myaku_oximeter_add_reference(MyakuOximeter *self, double p, double spo2_percent,
                                      GError **error);
gboolean myaku_oximeter_clear_references(MyakuOximeter *self, GError **error);

gboolean myaku_oximeter_set_swapped(MyakuOximeter *self, gboolean swapped, GError **error);

/* One translated sentence on the table. */
char *myaku_oximeter_describe(const MyakuOximeter *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuOximeter, myaku_oximeter_free)
