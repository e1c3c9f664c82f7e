/* PLACEHOLDER */
#include "app/optics/gain-strip.h"

GtkWidget *
myaku_gain_strip_new(MyakuWorkspace *workspace)
{
  return gtk_label_new("Gain");
}
