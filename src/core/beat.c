#include "core/beat.h"

const char *
myaku_beat_kind_to_name(MyakuBeatKind kind)
{
  static const char *const names[] = {"normal", "ectopic", "doubtful"};

  return names[kind];
}

GArray *
myaku_beats_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(MyakuBeat));
}

guint
myaku_beats_find(const GArray *beats, double time_s)
{
  guint low = 0;
  guint high = beats->len;

  while (low < high) {
    guint middle = low + (high - low) / 2;

    if (myaku_beats_at(beats, middle)->time_s < time_s)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gboolean
myaku_beats_get_interval(const GArray *beats, guint index, double *interval_s)
{
  if (index == 0 || index >= beats->len || myaku_beats_at(beats, index)->after_gap)
    return FALSE;

  const MyakuBeat *start = myaku_beats_at(beats, index - 1);
  const MyakuBeat *end = myaku_beats_at(beats, index);

  *interval_s = (end->time_s - end->lead_s) - (start->time_s - start->lead_s);
  return TRUE;
}

gboolean
myaku_beats_get_normal_interval(const GArray *beats, guint index, double *interval_s)
{
  return myaku_beats_get_interval(beats, index, interval_s) &&
         myaku_beats_at(beats, index - 1)->kind == MYAKU_BEAT_NORMAL &&
         myaku_beats_at(beats, index)->kind == MYAKU_BEAT_NORMAL;
}
