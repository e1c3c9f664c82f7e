/* Decides whether the chosen candidates are beats at all, and of what kind, and learns from them.
 *
 * A judge is a plain value. The detector lets a copy rule on the newest seconds for display, and
 * lets the original rule once enough of what follows is known. */
#pragma once

#include "analysis/beats/cadence.h"
#include "analysis/beats/movement.h"
#include "analysis/beats/selection.h"

typedef struct {
  const MyakuFinder *finder;
  gpointer finder_state;
  const GArray *spans;

  double settled_s; /* candidates before this time have been ruled on */
  int sign;
  double lean;
  guint n_leans;
  MyakuTemplates templates;
  MyakuRecent heights;
  MyakuCadence cadence;
  double usual_likeness; /* of normal beats to their template */
  double usual_breadth;  /* of the same; 0 until there is one */
  double merit;          /* of the last sequences, on average */
  guint n_merits;

  double last_beat_s; /* its steadiest point; -INFINITY if there is none */
  double last_interval_s;
  float last_amplitude;
  double last_clear_s;    /* the last beat that was beyond doubt */
  double past_quality;    /* of the last few that were chosen */
  MyakuMovement movement; /* the detector updates it, for a pulse */
  gboolean moving;        /* the last beats were taken from its line */
  gboolean broken;        /* beats may have been lost since the last one */
} MyakuJudge;

void myaku_judge_init(MyakuJudge *self, const MyakuFinder *finder, gpointer finder_state,
                      const GArray *spans);
/* Rules on the candidates before `until_s`, in the light of all up to `known_s`, and appends the
 * beats among them. */
void myaku_judge_rule(MyakuJudge *self, GArray *candidates, double until_s, double known_s,
                      GArray *beats);
