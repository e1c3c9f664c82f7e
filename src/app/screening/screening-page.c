/* PLACEHOLDER */
#include "app/screening/screening-page.h"

GtkWidget *
myaku_screening_page_new(MyakuWorkspace *workspace)
{
  return gtk_label_new("Screening");
}
