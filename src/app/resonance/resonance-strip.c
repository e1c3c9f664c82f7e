/* PLACEHOLDER */
#include "app/resonance/resonance-strip.h"

GtkWidget *
myaku_resonance_strip_new(MyakuWorkspace *workspace)
{
  return g_object_new(ADW_TYPE_BIN, "visible", FALSE, NULL);
}
