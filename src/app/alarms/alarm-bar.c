/* PLACEHOLDER */
#include "app/alarms/alarm-bar.h"

GtkWidget *
myaku_alarm_bar_new(MyakuWorkspace *workspace)
{
  return g_object_new(ADW_TYPE_BIN, "visible", FALSE, NULL);
}
