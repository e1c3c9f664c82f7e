/* What the annotations of an EDF+ file say. Times are seconds from its first record. */
#pragma once

#include "formats/edf/header.h"

/* Records that follow one another without a break, until the next stretch. */
typedef struct {
  gint64 first_record;
  double start_s;
} MyakuEdfStretch;

typedef struct {
  double onset_s;
  double duration_s; /* 0 when not stated */
  char *text;
} MyakuEdfAnnotation;

typedef struct {
  GArray *stretches; /* at least one */
  GArray *annotations;
} MyakuEdfTimeline;

MyakuEdfTimeline *myaku_edf_timeline_read(const MyakuBytes *bytes, const MyakuEdfHeader *header,
                                          GError **error);
void myaku_edf_timeline_free(MyakuEdfTimeline *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuEdfTimeline, myaku_edf_timeline_free)
