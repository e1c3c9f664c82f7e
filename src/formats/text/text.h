/* Recordings as text: waveforms in columns, beat intervals or beat times. */
#pragma once

#include "formats/file-source.h"

gboolean myaku_text_read(MyakuFileSource *source, const char *path, const MyakuOpenOptions *options,
                         GError **error);
