/* All that analysis knows at one moment. Results never change, so any thread may read them. */
#pragma once

#include <glib-object.h>

#include "core/measure.h"

#define MYAKU_TYPE_RESULTS (myaku_results_get_type())

typedef struct _MyakuStage MyakuStage;

typedef enum {
  MYAKU_SCOPE_NOW,   /* the last few seconds, as a bedside monitor shows them */
  MYAKU_SCOPE_WHOLE, /* everything since the start, as a report gives it */
} MyakuScope;

typedef struct {
  double time_s;
  MyakuMeasures measures;
  GHashTable *details; /* private */
} MyakuResults;

GType myaku_results_get_type(void);
MyakuResults *myaku_results_new(double time_s);
MyakuResults *myaku_results_ref(MyakuResults *self);
void myaku_results_unref(MyakuResults *self);

/* The struct that the stage's header declares, or NULL if the stage does not run. */
gconstpointer myaku_results_get_detail(const MyakuResults *self, const MyakuStage *stage);
/* Zeroed room for a stage's detail, while the results are being made. */
gpointer myaku_results_add_detail(MyakuResults *self, const MyakuStage *stage);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuResults, myaku_results_unref)
