#include "analysis/beats/spans.h"

#include <math.h>

GArray *
myaku_spans_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(MyakuSpan));
}

void
myaku_spans_add(GArray *spans, MyakuSpanKind kind, double from_s, double until_s)
{
  g_array_append_vals(spans, &(MyakuSpan){kind, from_s, until_s}, 1);
}

void
myaku_spans_switch(GArray *spans, MyakuSpanKind kind, double time_s, gboolean on)
{
  for (guint i = 0; i < spans->len; i++) {
    MyakuSpan *span = &g_array_index(spans, MyakuSpan, i);

    if (span->kind == kind && isinf(span->until_s)) {
      span->until_s = on ? INFINITY : time_s;
      return;
    }
  }
  if (on)
    myaku_spans_add(spans, kind, time_s, INFINITY);
}

void
myaku_spans_forget(GArray *spans, double before_s)
{
  for (guint i = spans->len; i-- > 0;)
    if (g_array_index(spans, MyakuSpan, i).until_s < before_s)
      g_array_remove_index_fast(spans, i);
}

guint
myaku_spans_find(const GArray *spans, double from_s, double until_s)
{
  guint kinds = 0;

  for (guint i = 0; i < spans->len; i++) {
    const MyakuSpan *span = &g_array_index(spans, MyakuSpan, i);

    if (span->from_s <= until_s && span->until_s > from_s)
      kinds |= span->kind;
  }
  return kinds;
}
