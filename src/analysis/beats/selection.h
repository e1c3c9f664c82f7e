/* Chooses the beats among the candidates of a few seconds.
 *
 * Each candidate earns a score for how far it tops the bar that the usual height, the noise and its
 * neighbours set, and for a familiar outline. Each interval costs as much as it departs from the
 * rhythm. The sequence with the best total wins, so a faint bump counts where a beat is due, and a
 * tall one in noise does not count where none is. */
#pragma once

#include "analysis/beats/finder.h"

/* More beats than a heart can make in the seconds that are open. */
#define MYAKU_MAX_CHOSEN 48

/* What the settled beats lead one to expect. Numbers are 0 where nothing is known. */
typedef struct {
  int sign;
  double height;
  double breadth; /* of normal beats */
  double interval_s;
  double period_s;   /* of the line in the spectrum */
  double regularity; /* from 0, as in fibrillation, to 1 */
  const MyakuTemplates *templates;
  double last_beat_s; /* -INFINITY if there is none */
  double last_interval_s;
  double from_s; /* earlier candidates are there only as neighbours */
  double until_s;
} MyakuExpectation;

typedef struct {
  const MyakuCandidate *candidate;
  double familiarity; /* the best correlation with a template */
} MyakuChoice;

/* Measures candidates as needed, and returns the number chosen. */
guint myaku_select_beats(const MyakuFinder *finder, gpointer finder_state, GArray *candidates,
                         const MyakuExpectation *expected, MyakuChoice chosen[MYAKU_MAX_CHOSEN]);
