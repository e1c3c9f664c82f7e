#include "analysis/beats/sequence.h"

#include <math.h>

/* Beats are believed when they have this mean quality. They need more if they are few, or have no
 * rhythm, since noise in a narrow band also makes waves that look alike. */
#define QUALITY_TO_BELIEVE 0.6
#define QUALITY_FOR_FEW 0.25
#define QUALITY_FOR_DISORDER 0.22
/* The mean change from one interval to the next, as a share. */
#define ORDERLY_CHANGE 0.05
#define DISORDERLY_CHANGE 0.2
/* Beats without a rhythm, or too few to show one, must also have this mean form. */
#define FORM_FOR_DISORDER 0.5
#define SUDDEN_LEAN 0.5
/* Each is compared with this many to either side, so that alternating outlines find their like. */
#define COMPARED 2

typedef struct {
  double quality;
  double lean;
  double disorder; /* 0 to 1 */
  double merit;
} Means;

static void
find_qualities(MyakuSequence *self, const MyakuFinder *finder)
{
  double likenesses[MYAKU_MAX_CHOSEN];

  for (guint i = 0; i < self->count; i++) {
    likenesses[i] = self->chosen[i].familiarity;
    for (guint j = i > COMPARED ? i - COMPARED : 0; j < i; j++) {
      double likeness =
          myaku_shape_compare(&self->chosen[i].candidate->shape, &self->chosen[j].candidate->shape);

      likenesses[i] = MAX(likenesses[i], likeness);
      likenesses[j] = MAX(likenesses[j], likeness);
    }
  }
  for (guint i = 0; i < self->count; i++)
    self->qualities[i] = finder->get_quality(self->chosen[i].candidate, likenesses[i]);
}

static Means
find_means(const MyakuSequence *self, const MyakuFinder *finder, guint first, guint end)
{
  double count = MAX(end - first, 1);
  double change = 0;
  double form = 0;
  Means means = {0};

  for (guint i = first; i < end; i++) {
    means.quality += self->qualities[i];
    form += self->chosen[i].candidate->form;
    means.lean += fabs(self->chosen[i].candidate->lean);
  }
  for (guint i = first + 2; i < end; i++) {
    double before_s =
        myaku_sequence_get_time_s(self, i - 1) - myaku_sequence_get_time_s(self, i - 2);
    double after_s = myaku_sequence_get_time_s(self, i) - myaku_sequence_get_time_s(self, i - 1);

    change += fabs(after_s - before_s) / MAX(after_s, before_s);
  }
  means.quality = (means.quality - QUALITY_FOR_FEW) / count;
  means.lean /= count;
  means.disorder = myaku_ramp(change / MAX(count - 2, 1), ORDERLY_CHANGE, DISORDERLY_CHANGE);
  means.merit =
      form / count - MAX(FORM_FOR_DISORDER * (count > 2 ? means.disorder : 1), finder->least_form);
  return means;
}

static gboolean
are_believable(Means means)
{
  return means.quality >= QUALITY_TO_BELIEVE + QUALITY_FOR_DISORDER * means.disorder &&
         means.merit >= 0;
}

void
myaku_sequence_assess(MyakuSequence *self, const MyakuFinder *finder, gboolean is_clip)
{
  find_qualities(self, finder);

  Means means = find_means(self, finder, 0, self->count);

  self->believable = are_believable(means);
  self->quality = means.quality;
  self->merit = means.merit;
  self->orderly = self->count > 2 && means.disorder < 0.5;
  self->sudden = means.lean > SUDDEN_LEAN;
  if (is_clip && !self->believable && self->count > 2)
    self->believable = are_believable(find_means(self, finder, 1, self->count)) ||
                       are_believable(find_means(self, finder, 0, self->count - 1));
}

double
myaku_sequence_get_mean_interval_s(const MyakuSequence *self)
{
  if (self->count < 2)
    return 0;
  return (myaku_sequence_get_time_s(self, self->count - 1) - myaku_sequence_get_time_s(self, 0)) /
         (self->count - 1);
}
