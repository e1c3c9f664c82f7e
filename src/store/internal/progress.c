#include "store/internal/progress.h"

static void
report(double fraction, gpointer user_data)
{
  const MyakuProgressPart *part = user_data;

  if (part->whole->report)
    part->whole->report(part->from + fraction * (part->to - part->from), part->whole->user_data);
}

const MyakuProgress *
myaku_progress_narrow(MyakuProgressPart *part, const MyakuProgress *whole, double from, double to)
{
  if (!whole)
    return NULL;
  *part = (MyakuProgressPart){{whole->cancellable, report, part}, whole, from, to};
  return &part->progress;
}
