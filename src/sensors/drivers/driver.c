#include "sensors/drivers/driver.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"

static const MyakuDriver *const drivers[] = {
    &myaku_myaku_driver,
    &myaku_healthypi_driver,
    &myaku_polar_driver,
    &myaku_bitalino_driver,
    &myaku_berrymed_driver,
    &myaku_contec_driver,
    &myaku_lines_driver,
    /* The standard services, which the devices above may offer as well. */
    &myaku_cuff_driver,
    &myaku_oximeter_driver,
    &myaku_heart_rate_driver,
    NULL,
};

const MyakuDriver *const *
myaku_drivers_get(void)
{
  return drivers;
}

const MyakuDriver *
myaku_driver_find(const char *name, GError **error)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (const MyakuDriver *const *driver = drivers; *driver; driver++) {
    if (g_str_equal((*driver)->name, name))
      return *driver;
    g_string_append_printf(names, "%s%s", names->len ? ", " : "", (*driver)->name);
  }
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
              _("There is no driver “%s”. The drivers are: %s."), name, names->str);
  return NULL;
}

gboolean
myaku_driver_takes_streams(const MyakuDriver *self)
{
  return self->modes[0].baud != 0;
}
