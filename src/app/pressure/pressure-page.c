/* PLACEHOLDER */
#include "app/pressure/pressure-page.h"

GtkWidget *
myaku_pressure_page_new(MyakuWorkspace *workspace)
{
  return gtk_label_new("Blood Pressure");
}
