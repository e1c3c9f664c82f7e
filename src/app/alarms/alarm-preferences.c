/* PLACEHOLDER */
#include "app/alarms/alarm-preferences.h"

GtkWidget *
myaku_alarm_preferences_new(MyakuWorkspace *workspace)
{
  return g_object_new(ADW_TYPE_PREFERENCES_PAGE, "title", "Alarms", "icon-name", "alarm-symbolic",
                      NULL);
}
