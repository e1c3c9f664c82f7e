#include "sensors/fake-bluez.h"

#include <sys/prctl.h>

#include "support/support.h"

#define MOCK_INTERFACE "io.github.myaku.Mock"
#define START_LOOKS 3000
#define START_LOOK_US 20000

struct _FakeBluez {
  GSubprocess *bus;
  GSubprocess *service;
  GDBusConnection *connection;
};

static void
die_with_parent(gpointer user_data)
{
  prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static GSubprocess *
spawn(GSubprocessFlags flags, const char *const *argv)
{
  g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(flags);
  g_autoptr(GError) error = NULL;

  g_subprocess_launcher_set_child_setup(launcher, die_with_parent, NULL, NULL);

  GSubprocess *process = g_subprocess_launcher_spawnv(launcher, argv, &error);

  g_assert_no_error(error);
  return process;
}

static void
end_process(GSubprocess *process)
{
  g_subprocess_send_signal(process, SIGTERM);
  g_subprocess_wait(process, NULL, NULL);
  g_object_unref(process);
}

FakeBluez *
fake_bluez_new(void)
{
  FakeBluez *self = g_new0(FakeBluez, 1);

  self->bus = spawn(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE,
                    (const char *[]){"dbus-daemon", "--session", "--print-address", NULL});

  g_autoptr(GDataInputStream) output =
      g_data_input_stream_new(g_subprocess_get_stdout_pipe(self->bus));
  g_autofree char *address = g_data_input_stream_read_line(output, NULL, NULL, NULL);

  g_assert_nonnull(address);
  g_assert_no_errno(setenv("DBUS_SYSTEM_BUS_ADDRESS", address, TRUE));
  self->connection =
      g_dbus_connection_new_for_address_sync(address,
                                             G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                                 G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
                                             NULL, NULL, NULL);
  g_assert_nonnull(self->connection);
  return self;
}

void
fake_bluez_free(FakeBluez *self)
{
  fake_bluez_stop(self);
  g_dbus_connection_close_sync(self->connection, NULL, NULL);
  g_object_unref(self->connection);
  end_process(self->bus);
  g_free(self);
}

static void
on_reply(GObject *connection, GAsyncResult *result, gpointer user_data)
{
  *(GAsyncResult **)user_data = g_object_ref(result);
}

/* The main context runs meanwhile, as the mock may be waiting for our agent. */
static GVariant *
try_call(FakeBluez *self, const char *method, GVariant *arguments, GError **error)
{
  g_autoptr(GAsyncResult) result = NULL;

  g_dbus_connection_call(self->connection, "org.bluez", "/", MOCK_INTERFACE, method, arguments,
                         NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, on_reply, &result);
  while (!result)
    g_main_context_iteration(NULL, TRUE);
  return g_dbus_connection_call_finish(self->connection, result, error);
}

static gboolean
call(FakeBluez *self, const char *method, GVariant *arguments)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GVariant) reply = try_call(self, method, arguments, &error);
  gboolean answer = FALSE;

  g_assert_no_error(error);
  if (g_variant_n_children(reply) > 0)
    g_variant_get(reply, "(b)", &answer);
  return answer;
}

void
fake_bluez_start(FakeBluez *self)
{
  g_autofree char *template = myaku_test_source_path("sensors/bluez_sensors.py");

  self->service = spawn(
      G_SUBPROCESS_FLAGS_STDOUT_SILENCE,
      (const char *[]){"/usr/bin/python3", "-B", "-m", "dbusmock", "--template", template, NULL});
  for (guint look = 0; look < START_LOOKS; look++) {
    g_autoptr(GVariant) reply = try_call(self, "SetPowered", g_variant_new("(b)", TRUE), NULL);

    if (reply)
      return;
    g_usleep(START_LOOK_US);
  }
  g_error("python3-dbusmock did not start");
}

void
fake_bluez_stop(FakeBluez *self)
{
  g_clear_pointer(&self->service, end_process);
}

void
fake_bluez_add(FakeBluez *self, const char *address, const char *name, const char *service,
               const char *const *uuids, guint passkey)
{
  call(self, "AddSensor", g_variant_new("(sss^asu)", address, name, service, uuids, passkey));
}

static GVariant *
pack(const void *bytes, gsize size)
{
  return g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, bytes, size, 1);
}

gboolean
fake_bluez_notify(FakeBluez *self, const char *address, const char *uuid, const GByteArray *value)
{
  return call(self, "Notify",
              g_variant_new("(ss@ay)", address, uuid, pack(value->data, value->len)));
}

void
fake_bluez_drop(FakeBluez *self, const char *address)
{
  call(self, "Drop", g_variant_new("(s)", address));
}

void
fake_bluez_set_powered(FakeBluez *self, gboolean is_on)
{
  call(self, "SetPowered", g_variant_new("(b)", is_on));
}

gboolean
fake_bluez_has_flag(FakeBluez *self, const char *address, const char *name)
{
  return call(self, "HasFlag", g_variant_new("(ss)", address, name));
}

gboolean
fake_bluez_take_written(FakeBluez *self, const char *address, const void *bytes, gsize size)
{
  return call(self, "TakeWritten", g_variant_new("(s@ay)", address, pack(bytes, size)));
}
