#include "formats/text/text.h"

#include <glib/gi18n-lib.h>

#include "formats/text/intervals.h"
#include "formats/text/waveforms.h"

/* Only titles and names are more than ASCII, and they come first. */
#define ENCODING_PROBE_BYTES (64 << 10)

gboolean
myaku_text_read(MyakuFileSource *source, const char *path, const MyakuOpenOptions *options,
                GError **error)
{
  g_autoptr(MyakuLines) lines =
      myaku_lines_open(path, options->encoding, ENCODING_PROBE_BYTES, error);
  g_autoptr(MyakuLayout) layout = lines ? myaku_layout_new(lines, options, error) : NULL;

  if (!layout)
    return FALSE;
  myaku_file_source_set_start(source, layout->titles.start_unix_s);
  if (layout->grid->lacks_names)
    myaku_source_warn(MYAKU_SOURCE(source),
                      _("The rows have more values than the header has names. Check that the "
                        "right column was taken"));
  if (layout->titles.simulated)
    myaku_file_source_get_draft(source)->origin = MYAKU_ORIGIN_SIMULATED;
  if (layout->content != MYAKU_CONTENT_WAVEFORMS)
    return myaku_text_read_intervals(source, lines, layout, options, error);
  return myaku_text_read_waveforms(source, g_steal_pointer(&lines), g_steal_pointer(&layout),
                                   options, error);
}
