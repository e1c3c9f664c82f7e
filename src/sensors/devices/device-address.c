#include "sensors/devices/device-address.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/links/tcp.h"

#define MIN_BAUD 300
#define MAX_BAUD 4000000

static const struct {
  const char *name;
  const char *option;
  const char *example;
} links[] = {
    [MYAKU_LINK_SERIAL] = {"serial", "baud", "serial:/dev/ttyACM0"},
    [MYAKU_LINK_BLE] = {"ble", "passkey", "ble:A0:9E:1A:00:00:01"},
    [MYAKU_LINK_TCP] = {"tcp", NULL, "tcp:127.0.0.1:7010"},
};

static gboolean
is_place(MyakuLinkKind link, const char *place)
{
  if (link == MYAKU_LINK_SERIAL)
    return *place != '\0';
  if (link == MYAKU_LINK_BLE)
    return g_regex_match_simple("^[[:xdigit:]]{2}(:[[:xdigit:]]{2}){5}$", place,
                                G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0);

  g_autoptr(GSocketConnectable) host = g_network_address_parse(place, 0, NULL);

  return host && *place != ':' && g_network_address_get_port(G_NETWORK_ADDRESS(host)) != 0;
}

static gboolean
read_link(MyakuDeviceAddress *self, const char *name, GError **error)
{
  while (!g_str_equal(links[self->link].name, name))
    if (++self->link == G_N_ELEMENTS(links))
      return myaku_refuse(error, _("There is no link “%s”. The links are serial, ble and tcp."),
                          name);
  if (!myaku_driver_works_over(self->driver, self->link))
    return myaku_refuse(error, _("The driver “%s” does not work over %s."), self->driver->name,
                        name);
  if (!is_place(self->link, self->place))
    return myaku_refuse(error, _("“%s” is not a place on that link. An example is %s."),
                        self->place, links[self->link].example);
  return TRUE;
}

static gboolean
read_options(MyakuDeviceAddress *self, const char *text, GError **error)
{
  GHashTableIter iter;
  gpointer key;

  self->options = g_uri_parse_params(text, -1, "&", G_URI_PARAMS_NONE, NULL);
  if (!self->options)
    return myaku_refuse(error, _("“%s” is not a list of options such as rate=100&baud=9600."),
                        text);
  g_hash_table_iter_init(&iter, self->options);
  while (g_hash_table_iter_next(&iter, &key, NULL))
    if (g_strcmp0(key, links[self->link].option) != 0 &&
        !g_strv_contains(self->driver->options, key))
      return myaku_refuse(error, _("This driver and link have no option “%s”."), (char *)key);
  return TRUE;
}

static gboolean
choose_modes(MyakuDeviceAddress *self, GError **error)
{
  const char *text = g_hash_table_lookup(self->options, "baud");
  guint64 baud = 0;

  if (text && !g_ascii_string_to_unsigned(text, 10, MIN_BAUD, MAX_BAUD, &baud, NULL))
    return myaku_refuse(error, _("“%s” is not a baud rate."), text);
  for (const MyakuSerialMode *mode = self->driver->modes; mode->baud; mode++)
    if (!text || mode->baud == baud)
      self->modes[self->n_modes++] = *mode;
  if (self->n_modes == 0)
    self->modes[self->n_modes++] = (MyakuSerialMode){baud};
  return TRUE;
}

MyakuDeviceAddress *
myaku_device_address_parse(const char *text, GError **error)
{
  g_autoptr(MyakuDeviceAddress) self = g_new0(MyakuDeviceAddress, 1);
  g_auto(GStrv) parts = g_regex_split_simple("^([^@:]*)@([^:]*):([^?]*)\\??", text, G_REGEX_RAW, 0);

  /* What precedes the match, its three groups, and the options. */
  if (g_strv_length(parts) < 4) {
    myaku_refuse(
        error,
        _("“%s” is not a sensor’s address. Examples are myaku@serial:/dev/ttyACM0, "
          "polar@ble:A0:9E:1A:00:00:01, myaku@tcp:127.0.0.1:7010, sim:rest and file:PATH."),
        text);
    return NULL;
  }
  self->place = g_strdup(parts[3]);
  self->driver = myaku_driver_find(parts[1], error);
  if (!self->driver || !read_link(self, parts[2], error) ||
      !read_options(self, parts[4] ? parts[4] : "", error) || !choose_modes(self, error))
    return NULL;
  return g_steal_pointer(&self);
}

void
myaku_device_address_free(MyakuDeviceAddress *self)
{
  g_clear_pointer(&self->options, g_hash_table_unref);
  g_free(self->place);
  g_free(self);
}

MyakuLink *
myaku_device_address_new_link(const MyakuDeviceAddress *self, guint mode)
{
  if (self->link == MYAKU_LINK_SERIAL)
    return myaku_serial_link_new(self->place, self->modes[mode]);
  if (self->link == MYAKU_LINK_TCP)
    return myaku_tcp_link_new(self->place);
  return myaku_ble_link_new(self->place, &self->driver->ble,
                            g_hash_table_lookup(self->options, "passkey"));
}

const char *
myaku_link_kind_to_name(MyakuLinkKind kind)
{
  return links[kind].name;
}

gboolean
myaku_driver_works_over(const MyakuDriver *driver, MyakuLinkKind kind)
{
  return kind == MYAKU_LINK_BLE ? driver->ble.service != NULL : myaku_driver_takes_streams(driver);
}
