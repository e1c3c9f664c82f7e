#include "sensors/name.h"

#include <glib/gi18n-lib.h>

#include "sensors/drivers/driver.h"

#define FILE_ENDING "\\.[[:alpha:]]+$"

static const struct {
  const char *name;
  const char *label;
} simulators[] = {
    {"simulator", N_("Simulator")},
    {"simulator-ac", N_("Simulator (AC-coupled)")},
    {"simulator-two-stage", N_("Simulator (two-stage)")},
    {"simulator-radio", N_("Simulator (contactless)")},
};

/* A device is called "DRIVER-IDENTITY", unless it speaks our protocol and so names itself. */
static const char *
label_device(const MyakuDriver *driver, const char *name)
{
  gsize length = strlen(driver->name);

  if (driver == &myaku_myaku_driver || !g_str_has_prefix(name, driver->name) ||
      name[length] != '-' || !g_utf8_validate(name, -1, NULL) ||
      g_regex_match_simple(FILE_ENDING, name, 0, 0))
    return NULL;

  g_autofree char *label = g_strdup_printf("%s (%s)", _(driver->label), name + length + 1);

  return g_intern_string(label);
}

const char *
myaku_sensor_name_get_label(const char *name)
{
  const char *label = NULL;

  if (!name)
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS(simulators); i++)
    if (g_str_equal(name, simulators[i].name))
      return _(simulators[i].label);
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver && !label; driver++)
    label = label_device(*driver, name);
  return label ? label : name;
}
