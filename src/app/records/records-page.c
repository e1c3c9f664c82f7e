/* PLACEHOLDER */
#include "app/records/records-page.h"

GtkWidget *
myaku_records_page_new(MyakuWorkspace *workspace)
{
  return gtk_label_new("Records");
}

gint64
myaku_records_page_get_recording_id(GtkWidget *page)
{
  return 0;
}
