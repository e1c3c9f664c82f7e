/* PLACEHOLDER */
#include "app/pressure/pressure-preferences.h"

GtkWidget *
myaku_pressure_preferences_new(MyakuWorkspace *workspace)
{
  return g_object_new(ADW_TYPE_PREFERENCES_PAGE, "title", "Pressure", "icon-name",
                      "myaku-pressure-symbolic", NULL);
}
