/* Waveforms in columns. The file is read twice: once on opening, for the rate, the gaps and the
 * scale that keeps every digit, and again as its samples are asked for. */
#pragma once

#include "formats/file-source.h"
#include "formats/text/layout.h"

/* Takes over `lines` and `layout`. */
gboolean myaku_text_read_waveforms(MyakuFileSource *source, MyakuLines *lines, MyakuLayout *layout,
                                   const MyakuOpenOptions *options, GError **error);
