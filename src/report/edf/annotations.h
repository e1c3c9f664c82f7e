#pragma once

#include "report/edf/plan.h"
#include "report/subject.h"

/* EDFlib cuts longer text without a word. */
#define MYAKU_EDF_ANNOTATION_BYTES 40

typedef struct {
  double onset_s;
  double duration_s; /* negative for none */
  char text[MYAKU_EDF_ANNOTATION_BYTES + 1];
} MyakuEdfAnnotation;

/* The gaps and the events, in order of time. Long text goes on in annotations of the same onset. */
GArray *myaku_edf_list_annotations(const MyakuSubject *subject, const MyakuEdfPlan *plan);
