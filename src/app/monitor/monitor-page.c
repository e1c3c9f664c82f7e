/* PLACEHOLDER */
#include "app/monitor/monitor-page.h"

GtkWidget *
myaku_monitor_page_new(MyakuWorkspace *workspace)
{
  return gtk_label_new("Monitor");
}
