#include "app/style.h"

#include <adwaita.h>

#include "app/ui.h"

static void
load_style(const char *folder)
{
  g_autofree char *path = g_strconcat(MYAKU_UI(""), folder, "style.css", NULL);
  g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();

  if (!g_resources_get_info(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL, NULL, NULL))
    return;
  gtk_css_provider_load_from_resource(provider, path);
  gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                             GTK_STYLE_PROVIDER(provider),
                                             GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void
load_styles(void)
{
  g_auto(GStrv) names =
      g_resources_enumerate_children(MYAKU_UI(""), G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);

  load_style("");
  for (char **name = names; *name; name++)
    load_style(*name);
}

static void
apply_color_scheme(GSettings *settings)
{
  g_autofree char *style = g_settings_get_string(settings, "style");

  adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                     g_str_equal(style, "dark")    ? ADW_COLOR_SCHEME_FORCE_DARK
                                     : g_str_equal(style, "light") ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                                   : ADW_COLOR_SCHEME_DEFAULT);
}

void
myaku_style_set_up(GSettings *settings)
{
  load_styles();
  g_signal_connect(settings, "changed::style", G_CALLBACK(apply_color_scheme), NULL);
  apply_color_scheme(settings);
}
