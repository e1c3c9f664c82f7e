/* EDF, EDF+ and their 24-bit twins BDF and BDF+. EDFlib is not used here: it refuses files that are
 * discontinuous, cut off, or stray from the letter of the standard, as many real ones do. */
#pragma once

#include "formats/file-source.h"

gboolean myaku_edf_has_signature(const char *head, gsize length);
gboolean myaku_edf_read(MyakuFileSource *source, const char *path, GError **error);
