/* The timing of the search for an AC-coupled pulse's height. Beats differ by a tenth or more, and
 * each change hides the pulse for a window. So the LED moves at once only when it is plainly wrong,
 * and all that was seen is reviewed once, just in time for the band to be reached within 5 s. */
#pragma once

#include <glib.h>

typedef struct {
  double began_s;
  gboolean from_saved; /* it began with a gain that has worked for this patient */
  gboolean moved;
  gboolean reviewed;
} MyakuPulseSearch;

gboolean myaku_pulse_search_is_before_review(const MyakuPulseSearch *self, double now_s);
/* Whether this height calls for a change now. `n_windows` were seen at this gain. */
gboolean myaku_pulse_search_rejects(const MyakuPulseSearch *self, double height, double now_s,
                                    double n_windows);
