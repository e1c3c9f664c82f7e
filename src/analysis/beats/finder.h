/* A finder knows one kind of wave. It offers every bump that might be a beat as a candidate, and
 * leaves the choice among them to selection.h. */
#pragma once

#include "analysis/beats/shape.h"
#include "analysis/beats/trace.h"

typedef struct {
  gint64 index;  /* in the trace */
  double near_s; /* the time of the bump as a whole */
  double height; /* by the finder's own yardstick */
  double lean;   /* from -1 if it speaks for beats that point down, to 1 */
  int only_sign; /* 1 or -1 if it can be a beat of that polarity only; else 0 */

  /* The rest is dearer, and is filled in by measure() for those that come into question. */
  int measured_sign;
  gboolean is_wave;
  double time_s;
  double lead_s;        /* of the steepest point, by which a rhythm is sought */
  double centre_lead_s; /* of the point that times the beat once it is accepted */
  double amplitude;
  double background; /* the height of the noise around it */
  double form;       /* 0 to 1: how far it has, by itself, the form of a beat */
  double breadth;    /* of a QRS complex: its size for its height, which a wide one has more of */
  MyakuShape shape;
} MyakuCandidate;

typedef struct {
  double blur_s;          /* for the trace */
  double delay_s;         /* a candidate is offered at most this long after its time */
  double refractory_s;    /* the least interval */
  double bar_share;       /* of the usual height, that a beat of unremarkable timing must reach */
  double familiar_relief; /* the share by which a familiar outline lowers that */
  double lean_to_turn; /* of settled beats, for the polarity to change; that breaks an interval */
  double rise_share; /* the height that is due is at least this share of the tallest neighbour's */
  double least_form; /* that beats must have on average, even if they keep a rhythm */
  /* A bump soon before or after a taller one must reach this share of its height to count. */
  double (*get_mask)(double after_s);
  /* From 0 to 1. `likeness` is the best correlation with other beats. */
  double (*get_quality)(const MyakuCandidate *candidate, double likeness);
  gboolean shape_tells_origin; /* a beat of another outline is ectopic, not merely disturbed */

  gpointer (*create)(const MyakuTrace *trace);
  void (*destroy)(gpointer self);
  void (*restart)(gpointer self);
  /* Appends the candidates in what the trace has gained. */
  void (*scan)(gpointer self, GArray *candidates);
  /* `sign` is the polarity of most beats. */
  void (*measure)(gpointer self, MyakuCandidate *candidate, int sign);
  /* Optional. Moves a measured candidate to the peak at which it is most like this outline. */
  void (*align)(gpointer self, MyakuCandidate *candidate, const MyakuShape *usual);
} MyakuFinder;

extern const MyakuFinder myaku_qrs_finder;
extern const MyakuFinder myaku_pulse_finder;

/* 0 at `low`, 1 at `high`, a straight line between and level beyond. Either may be the greater. */
static inline double
myaku_ramp(double value, double low, double high)
{
  double share = (value - low) / (high - low);

  return share > 0 ? MIN(share, 1) : 0;
}
