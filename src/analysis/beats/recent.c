#include "analysis/beats/recent.h"

/* Both loops are free of branches on the values, which no processor could predict. */
void
myaku_recent_add(MyakuRecent *self, double value)
{
  if (self->count == MYAKU_RECENT_LENGTH) {
    double oldest = self->values[0];

    for (guint i = 0; i < MYAKU_RECENT_LENGTH - 1; i++) {
      self->values[i] = self->values[i + 1];
      self->sorted[i] = self->sorted[i + (self->sorted[i] >= oldest)];
    }
    self->count--;
  }
  self->values[self->count] = value;
  for (guint i = 0; i < self->count; i++) {
    double held = self->sorted[i];

    self->sorted[i] = MIN(held, value);
    value = MAX(held, value);
  }
  self->sorted[self->count++] = value;
}
