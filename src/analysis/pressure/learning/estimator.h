/* A fitted way from a pulse's features to one number. */
#pragma once

#include "analysis/pressure/features.h"
#include "core/person.h"
#include "core/phrase.h"

typedef enum {
  MYAKU_METHOD_T,
  MYAKU_METHOD_PLS,
  MYAKU_METHOD_CART,
  MYAKU_METHOD_RIDGE,
  MYAKU_N_METHODS,
} MyakuMethod;

typedef struct {
  double intercept;
  double weights[MYAKU_N_INPUTS];
} MyakuLinear;

#define MYAKU_TREE_DEPTH 3
#define MYAKU_TREE_SIZE ((2 << MYAKU_TREE_DEPTH) - 1)

/* The children of node i are 2i + 1, for inputs up to the threshold, and 2i + 2. */
typedef struct {
  gboolean splits;
  guint input;
  double value; /* the threshold, or a leaf's estimate */
} MyakuTreeNode;

typedef struct {
  double low;
  double high;
} MyakuRange;

/* All methods but CART come down to weighted sums. Inputs and the estimate are held to the ranges
 * that training saw, so that a strange pulse cannot give a wild number. */
typedef struct {
  MyakuMethod method;
  MyakuRange inputs[MYAKU_N_INPUTS];
  MyakuRange output;
  MyakuLinear pooled;
  guint class_feature; /* where any class has a sum of its own */
  gboolean has_class[MYAKU_N_CLASSES];
  MyakuLinear classes[MYAKU_N_CLASSES];
  MyakuTreeNode tree[MYAKU_TREE_SIZE];
} MyakuEstimator;

/* The name on the command line and in model files, and the translated one. */
const char *myaku_method_to_name(MyakuMethod method);
gboolean myaku_method_from_name(const char *name, MyakuMethod *method);
const char *myaku_method_get_label(MyakuMethod method);
/* What an estimate by this method is labelled with. */
MyakuPhrase myaku_method_get_note(MyakuMethod method, gboolean with_cuff_offset);

/* Fills MYAKU_N_INPUTS values. An age that is not known is NAN. */
void myaku_inputs_gather(double *inputs, const MyakuFeatures *features, const MyakuPerson *person);
double myaku_estimator_apply(const MyakuEstimator *self, const MyakuFeatures *features,
                             const MyakuPerson *person);

/* NAN gives the middle. */
double myaku_range_hold(const MyakuRange *self, double value);
