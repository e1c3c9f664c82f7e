/* Stands in for libserialport's list of ports, so that no test looks at a real one. The ports are
 * the fake devices' links in the test's own folder. */
#include <glib.h>
#include <libserialport.h>
#include <stdlib.h>

#define MAX_PORTS 16

enum sp_return
sp_list_ports(struct sp_port ***list)
{
  g_autofree char *path = g_build_filename(g_get_user_cache_dir(), "ports", NULL);
  g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
  guint count = 0;

  *list = calloc(MAX_PORTS + 1, sizeof **list);
  for (const char *name; folder && count < MAX_PORTS && (name = g_dir_read_name(folder));) {
    g_autofree char *link = g_build_filename(path, name, NULL);
    g_autofree char *target = g_file_read_link(link, NULL);

    count += target && sp_get_port_by_name(target, &(*list)[count]) == SP_OK;
  }
  return SP_OK;
}
