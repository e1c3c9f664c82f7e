/* What a column without a name looks like. */
#pragma once

#include "core/role.h"

/* Whether numbers are samples of a wave rather than a series such as beat intervals. */
gboolean myaku_shape_is_waveform(const double *values, gsize count);
/* ECG or PPG where the wave is clearly one of them, else MYAKU_ROLE_OTHER. */
MyakuRole myaku_shape_guess_role(const double *values, gsize count, double rate_hz);
