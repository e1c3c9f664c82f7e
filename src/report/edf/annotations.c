#include "report/edf/annotations.h"

#include <math.h>

/* Channels of different rates see the same gap within about a sample. */
#define SAME_GAP_S 1e-4

/* The most that fits and ends on a whole character; on a whole word if one ends late enough. */
static gsize
piece_length(const char *text)
{
  gsize length = strnlen(text, MYAKU_EDF_ANNOTATION_BYTES + 1);

  if (length <= MYAKU_EDF_ANNOTATION_BYTES)
    return length;
  length = (gsize)(g_utf8_find_prev_char(text, text + length) - text);
  for (gsize at = length; at > length / 2; at--)
    if (text[at] == ' ')
      return at;
  return length;
}

static void
add(GArray *annotations, double onset_s, double duration_s, const char *text)
{
  while (*text) {
    MyakuEdfAnnotation annotation = {fmax(0, onset_s), duration_s};
    gsize length = piece_length(text);

    /* Control characters separate annotations in the file. */
    for (gsize i = 0; i < length; i++)
      annotation.text[i] = g_ascii_iscntrl(text[i]) ? ' ' : text[i];
    g_array_append_val(annotations, annotation);
    text += length + (text[length] == ' ');
  }
}

static int
compare_gaps(const void *first, const void *second)
{
  const MyakuEdfGap *a = first, *b = second;
  double difference =
      fabs(a->from_s - b->from_s) < SAME_GAP_S ? a->to_s - b->to_s : a->from_s - b->from_s;

  return (difference >= SAME_GAP_S) - (difference <= -SAME_GAP_S);
}

static gboolean
is_in_every_signal(const MyakuEdfPlan *plan, const MyakuEdfGap *gap)
{
  for (guint i = 0; i < plan->signals->len; i++)
    if (!g_array_binary_search(g_array_index(plan->signals, MyakuEdfSignal, i).gaps, gap,
                               compare_gaps, NULL))
      return FALSE;
  return TRUE;
}

static void
add_gaps(GArray *annotations, const MyakuEdfPlan *plan, guint number)
{
  const MyakuEdfSignal *signal = &g_array_index(plan->signals, MyakuEdfSignal, number);
  g_autofree char *own_text = g_strconcat("Gap ", signal->label, NULL);

  for (guint i = 0; i < signal->gaps->len; i++) {
    const MyakuEdfGap *gap = &g_array_index(signal->gaps, MyakuEdfGap, i);
    gboolean shared = is_in_every_signal(plan, gap);

    if (!shared || number == 0)
      add(annotations, gap->from_s, gap->to_s - gap->from_s, shared ? "Gap" : own_text);
  }
}

static int
compare_onsets(const void *first, const void *second)
{
  const MyakuEdfAnnotation *a = first, *b = second;

  return (a->onset_s > b->onset_s) - (a->onset_s < b->onset_s);
}

GArray *
myaku_edf_list_annotations(const MyakuSubject *subject, const MyakuEdfPlan *plan)
{
  GArray *annotations = g_array_new(FALSE, FALSE, sizeof(MyakuEdfAnnotation));

  for (guint i = 0; i < plan->signals->len; i++)
    add_gaps(annotations, plan, i);
  add(annotations, 0, -1, subject->recording->notes);
  for (guint i = 0; i < subject->events->len; i++) {
    const MyakuEvent *event = &g_array_index(subject->events, MyakuEvent, i);
    g_autofree char *text = myaku_event_to_text(event, FALSE);

    add(annotations, event->time_s, -1, text);
  }
  /* The sort is stable, which keeps the pieces of a text in order. */
  g_array_sort(annotations, compare_onsets);
  return annotations;
}
