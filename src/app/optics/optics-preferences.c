/* PLACEHOLDER */
#include "app/optics/optics-preferences.h"

GtkWidget *
myaku_optics_preferences_new(MyakuWorkspace *workspace)
{
  return g_object_new(ADW_TYPE_PREFERENCES_PAGE, "title", "Optics", "icon-name",
                      "display-brightness-symbolic", NULL);
}
