/* PhysioNet's WFDB records: a header that describes signal files, and annotation files. */
#pragma once

#include "formats/file-source.h"

/* The header of the record to which a header, signal or annotation file belongs, or NULL. */
char *myaku_wfdb_find_header(const char *path);

/* Reads the record's signals; if `chosen_path` is its annotation file, the labelled beats. */
gboolean myaku_wfdb_read(MyakuFileSource *source, const char *header_path, const char *chosen_path,
                         const MyakuOpenOptions *options, GError **error);
