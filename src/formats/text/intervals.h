#pragma once

#include "formats/file-source.h"
#include "formats/text/layout.h"

gboolean myaku_text_read_intervals(MyakuFileSource *source, MyakuLines *lines,
                                   const MyakuLayout *layout, const MyakuOpenOptions *options,
                                   GError **error);
