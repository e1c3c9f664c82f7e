#include "app/alarms/notifier.h"

/* GIO warns when it finds nobody to notify, so these are watched. A sandbox has its portal. */
static const char *const servers[] = {"org.freedesktop.Notifications", "org.gtk.Notifications"};
#define SANDBOX_MARK "/.flatpak-info"

struct _MyakuNotifier {
  GApplication *application;
  char *id;
  gboolean sandboxed;
  guint watches[G_N_ELEMENTS(servers)];
  gboolean present[G_N_ELEMENTS(servers)];
  MyakuAlarm shown; /* without a priority while none is */
};

static void
on_appeared(GDBusConnection *bus, const char *name, const char *owner, gpointer present)
{
  *(gboolean *)present = TRUE;
}

static void
on_vanished(GDBusConnection *bus, const char *name, gpointer present)
{
  *(gboolean *)present = FALSE;
}

MyakuNotifier *
myaku_notifier_new(GApplication *application)
{
  MyakuNotifier *self = g_new0(MyakuNotifier, 1);
  GDBusConnection *bus = g_application_get_dbus_connection(application);

  self->application = g_object_ref(application);
  self->id = g_uuid_string_random();
  self->sandboxed = bus && g_file_test(SANDBOX_MARK, G_FILE_TEST_EXISTS);
  for (gsize i = 0; bus && i < G_N_ELEMENTS(servers); i++)
    self->watches[i] =
        g_bus_watch_name_on_connection(bus, servers[i], G_BUS_NAME_WATCHER_FLAGS_AUTO_START,
                                       on_appeared, on_vanished, &self->present[i], NULL);
  return self;
}

void
myaku_notifier_free(MyakuNotifier *self)
{
  myaku_notifier_show(self, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(servers); i++)
    g_clear_handle_id(&self->watches[i], g_bus_unwatch_name);
  g_object_unref(self->application);
  g_free(self->id);
  g_free(self);
}

/* It may show on a locked screen, so it does not say who the patient is. */
static void
send(MyakuNotifier *self, const MyakuAlarm *alarm)
{
  g_autofree char *title = myaku_phrase_translate(&alarm->message);
  g_autoptr(GNotification) notification = g_notification_new(title);

  g_notification_set_body(notification, myaku_priority_get_label(alarm->priority));
  g_notification_set_priority(notification, alarm->priority == MYAKU_PRIORITY_HIGH
                                                ? G_NOTIFICATION_PRIORITY_URGENT
                                                : G_NOTIFICATION_PRIORITY_HIGH);
  g_application_send_notification(self->application, self->id, notification);
  self->shown = *alarm;
}

void
myaku_notifier_show(MyakuNotifier *self, const MyakuAlarm *alarm)
{
  gboolean heard = self->sandboxed || self->present[0] || self->present[1];

  if (!alarm && self->shown.priority) {
    g_application_withdraw_notification(self->application, self->id);
    self->shown = (MyakuAlarm){0};
  }
  if (alarm && heard && (alarm->id != self->shown.id || alarm->raised_s != self->shown.raised_s))
    send(self, alarm);
}
