#include <glib/gi18n-lib.h>

#include "cli/commands.h"
#include "sensors/devices/recognise.h"
#include "sensors/devices/scanner.h"
#include "sensors/simulator/script.h"

#define DEFAULT_SCAN_S 3.0
#define MAX_SCAN_S 600.0

typedef struct {
  double scan_s;
  gboolean only_serial;
  gboolean only_ble;
  gboolean probes;
  gboolean lists_scenarios;
} Options;

/* The output in both its forms. */
typedef struct {
  MyakuTable *table;
  JsonBuilder *builder;
} Listing;

static void
scan_bluetooth(GPtrArray *sightings, double scan_s)
{
  g_autoptr(MyakuScanner) scanner = myaku_scanner_new();
  g_autoptr(GPtrArray) first_look = myaku_sightings_new();
  g_autoptr(GError) error = NULL;

  if (myaku_scanner_look_at_bluetooth(scanner, first_look, &error)) {
    g_usleep((gulong)(scan_s * G_USEC_PER_SEC));
    myaku_scanner_look_at_bluetooth(scanner, sightings, &error);
  }
  if (error)
    g_printerr("myaku-cli: %s\n", error->message);
}

static void
probe_ports(GPtrArray *sightings)
{
  for (guint i = 0; i < sightings->len; i++) {
    MyakuSighting *port = sightings->pdata[i];
    g_autoptr(GError) error = NULL;

    if (!port->driver && !(port->driver = myaku_recognise(port->link, port->place, NULL, &error)))
      g_printerr("myaku-cli: %s\n", error->message);
  }
}

/* A device that was not recognised gets the open protocol's address, to be edited. */
static void
list_device(const Listing *listing, const MyakuSighting *device)
{
  const MyakuDriver *driver = device->driver;
  g_autofree char *address =
      myaku_sighting_get_address(device, driver ? driver : &myaku_myaku_driver);

  myaku_table_add_row(listing->table, address, device->name,
                      driver ? _(driver->label) : _("Not recognised"), NULL);
  json_builder_begin_object(listing->builder);
  myaku_cli_add_string(listing->builder, "address", address);
  myaku_cli_add_string(listing->builder, "name", device->name);
  myaku_cli_add_string(listing->builder, "link", myaku_link_kind_to_name(device->link));
  myaku_cli_add_string(listing->builder, "driver", driver ? driver->name : NULL);
  if (device->link == MYAKU_LINK_BLE)
    myaku_cli_add_boolean(listing->builder, "paired", device->is_paired);
  if (device->battery_percent >= 0)
    myaku_cli_add_integer(listing->builder, "battery_percent", device->battery_percent);
  json_builder_end_object(listing->builder);
}

static void
list_scenario(const Listing *listing, const MyakuScenario *scenario)
{
  g_autofree char *address = g_strconcat("sim:", scenario->name, NULL);

  myaku_table_add_row(listing->table, address, _(scenario->description), _("Simulator"), NULL);
  json_builder_begin_object(listing->builder);
  myaku_cli_add_string(listing->builder, "address", address);
  myaku_cli_add_string(listing->builder, "name", scenario->description);
  myaku_cli_add_string(listing->builder, "link", "sim");
  myaku_cli_add_string(listing->builder, "driver", NULL);
  json_builder_end_object(listing->builder);
}

static void
print_listing(MyakuCli *cli, GPtrArray *sightings, gboolean lists_scenarios)
{
  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());
  const Listing listing = {table, builder};
  const MyakuScenario *scenario = myaku_scenarios_get();

  myaku_table_add_row(table, _("Address"), C_("sensor", "Name"), _("Protocol"), NULL);
  for (guint i = 0; i < sightings->len; i++)
    list_device(&listing, sightings->pdata[i]);
  do
    list_scenario(&listing, scenario++);
  while (lists_scenarios && scenario->name);
  if (cli->json)
    myaku_cli_print_json(json_builder_end_array(builder));
  else
    myaku_table_print(table);
}

gboolean
myaku_cli_sensors(MyakuCli *cli, GError **error)
{
  Options options = {.scan_s = DEFAULT_SCAN_S};
  const GOptionEntry entries[] = {
      {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &options.scan_s,
       N_("How long to scan for Bluetooth devices (3)"), "N"},
      {"serial", 0, 0, G_OPTION_ARG_NONE, &options.only_serial, N_("Look at serial ports only")},
      {"ble", 0, 0, G_OPTION_ARG_NONE, &options.only_ble, N_("Look for Bluetooth devices only")},
      {"probe", 0, 0, G_OPTION_ARG_NONE, &options.probes,
       N_("Open each serial port and greet it, to recognise its protocol")},
      {"scenarios", 0, 0, G_OPTION_ARG_NONE, &options.lists_scenarios,
       N_("List every scenario of the simulator")},
      {NULL},
  };
  g_autoptr(GPtrArray) sightings = myaku_sightings_new();

  if (!myaku_cli_parse(cli, entries, NULL, 0, 0, error))
    return FALSE;
  if (!(options.scan_s >= 0 && options.scan_s <= MAX_SCAN_S))
    return myaku_cli_usage_error(error, _("--seconds must be from 0 to %g"), MAX_SCAN_S);
  if (options.only_serial || !options.only_ble)
    myaku_scanner_look_at_ports(sightings);
  if (options.probes)
    probe_ports(sightings);
  if (options.only_ble || !options.only_serial)
    scan_bluetooth(sightings, options.scan_s);
  print_listing(cli, sightings, options.lists_scenarios);
  return TRUE;
}
