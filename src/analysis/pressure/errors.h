/* How far estimates lay from the truth. All zeros is no estimates. */
#pragma once

#include <glib.h>

typedef struct {
  guint count;
  double bias; /* the mean of estimate less truth */
  double mae;
  double sd;   /* of the signed errors, with n − 1 */
  double mape; /* per cent */
} MyakuErrors;

void myaku_errors_add(MyakuErrors *self, double estimate, double truth);
