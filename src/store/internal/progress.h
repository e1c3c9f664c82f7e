/* One part of a longer piece of work. */
#pragma once

#include "core/source.h"

typedef struct {
  MyakuProgress progress;
  const MyakuProgress *whole;
  double from;
  double to;
} MyakuProgressPart;

/* A progress, kept in `part`, whose 0 to 1 is `from` to `to` of the whole. */
const MyakuProgress *myaku_progress_narrow(MyakuProgressPart *part, const MyakuProgress *whole,
                                           double from, double to);
