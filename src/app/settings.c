#include "app/settings.h"

#include "core/install.h"

GSettings *
myaku_settings_new(void)
{
  g_autofree char *folder = myaku_install_find_folder("glib-2.0/schemas", "data");
  g_autoptr(GSettingsSchemaSource) source = g_settings_schema_source_new_from_directory(
      folder, g_settings_schema_source_get_default(), TRUE, NULL);
  g_autoptr(GSettingsSchema) schema =
      source ? g_settings_schema_source_lookup(source, MYAKU_APP_ID, TRUE) : NULL;

  return schema ? g_settings_new_full(schema, NULL, NULL) : g_settings_new(MYAKU_APP_ID);
}
