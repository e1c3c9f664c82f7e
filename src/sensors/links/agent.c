#include "sensors/links/agent.h"

#define MAX_PASSKEY 999999
#define DEVICE_ARGUMENT "<arg type='o'/>"

static const char introspection[] =
    "<node><interface name='org.bluez.Agent1'>"
    "<method name='Release'/>"
    "<method name='Cancel'/>"
    "<method name='RequestPinCode'>" DEVICE_ARGUMENT "<arg type='s' direction='out'/></method>"
    "<method name='RequestPasskey'>" DEVICE_ARGUMENT "<arg type='u' direction='out'/></method>"
    "<method name='DisplayPinCode'>" DEVICE_ARGUMENT "<arg type='s'/></method>"
    "<method name='DisplayPasskey'>" DEVICE_ARGUMENT "<arg type='u'/><arg type='q'/></method>"
    "<method name='RequestConfirmation'>" DEVICE_ARGUMENT "<arg type='u'/></method>"
    "<method name='RequestAuthorization'>" DEVICE_ARGUMENT "</method>"
    "<method name='AuthorizeService'>" DEVICE_ARGUMENT "<arg type='s'/></method>"
    "</interface></node>";

struct _MyakuAgent {
  GDBusConnection *connection;
  guint registration;
  char *path_end; /* of the one device */
  MyakuAgentFunc ask;
  gpointer user_data;
  GDBusMethodInvocation *question;
};

static void
refuse(GDBusMethodInvocation *invocation)
{
  g_dbus_method_invocation_return_dbus_error(invocation, "org.bluez.Error.Rejected", "Refused");
}

static gboolean
is_our_device(MyakuAgent *self, GVariant *arguments)
{
  const char *path;

  g_variant_get_child(arguments, 0, "&o", &path);
  return g_str_has_suffix(path, self->path_end);
}

static char *
read_code(GVariant *arguments)
{
  g_autoptr(GVariant) code = g_variant_get_child_value(arguments, 1);

  if (g_variant_is_of_type(code, G_VARIANT_TYPE_UINT32))
    return g_strdup_printf("%06u", g_variant_get_uint32(code));
  return g_variant_dup_string(code, NULL);
}

static void
on_call(GDBusConnection *connection, const char *sender, const char *path, const char *interface,
        const char *method, GVariant *arguments, GDBusMethodInvocation *invocation,
        gpointer user_data)
{
  MyakuAgent *self = user_data;
  gsize n_arguments = g_variant_n_children(arguments);
  g_autofree char *code = n_arguments > 1 ? read_code(arguments) : NULL;

  if (n_arguments > 0 && !is_our_device(self, arguments)) {
    refuse(invocation);
    return;
  }
  myaku_agent_answer(self, NULL);
  if (g_str_has_prefix(method, "RequestP") || g_str_equal(method, "RequestConfirmation")) {
    self->question = invocation;
    self->ask(self, code ? MYAKU_AGENT_CONFIRM : MYAKU_AGENT_ENTER, code, self->user_data);
    return;
  }
  if (g_str_has_prefix(method, "Display"))
    self->ask(self, MYAKU_AGENT_SHOW, code, self->user_data);
  g_dbus_method_invocation_return_value(invocation, NULL);
}

MyakuAgent *
myaku_agent_new(GDBusConnection *connection, const char *address, MyakuAgentFunc ask,
                gpointer user_data)
{
  static const GDBusInterfaceVTable methods = {.method_call = on_call};
  g_autoptr(GDBusNodeInfo) node = g_dbus_node_info_new_for_xml(introspection, NULL);
  MyakuAgent *self = g_new0(MyakuAgent, 1);

  self->connection = g_object_ref(connection);
  self->path_end = g_strdelimit(g_ascii_strup(address, -1), ":", '_');
  self->ask = ask;
  self->user_data = user_data;
  self->registration = g_dbus_connection_register_object(
      connection, MYAKU_AGENT_PATH, node->interfaces[0], &methods, self, NULL, NULL);
  return self;
}

void
myaku_agent_free(MyakuAgent *self)
{
  myaku_agent_answer(self, NULL);
  g_dbus_connection_unregister_object(self->connection, self->registration);
  g_object_unref(self->connection);
  g_free(self->path_end);
  g_free(self);
}

void
myaku_agent_answer(MyakuAgent *self, const char *code)
{
  GDBusMethodInvocation *question = g_steal_pointer(&self->question);
  guint64 passkey;

  if (!question)
    return;

  const char *method = g_dbus_method_invocation_get_method_name(question);

  if (code && g_str_equal(method, "RequestConfirmation"))
    g_dbus_method_invocation_return_value(question, NULL);
  else if (code && g_str_equal(method, "RequestPinCode"))
    g_dbus_method_invocation_return_value(question, g_variant_new("(s)", code));
  else if (code && g_ascii_string_to_unsigned(code, 10, 0, MAX_PASSKEY, &passkey, NULL))
    g_dbus_method_invocation_return_value(question, g_variant_new("(u)", (guint32)passkey));
  else
    refuse(question);
}
