#include "app/sensors/pairing.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/question.h"
#include "sensors/links/agent.h"

typedef struct {
  MyakuSighting *device;
  gboolean forgets;
  MyakuBluez bluez;
  MyakuAgent *agent;
  GWeakRef parent;
  AdwMessageDialog *question;
  gboolean was_refused;
} Pairing;

static void
close_question(Pairing *self)
{
  if (!self->question)
    return;
  g_signal_handlers_disconnect_by_data(self->question, self);
  gtk_window_destroy(GTK_WINDOW(self->question));
  g_clear_object(&self->question);
}

static void
on_response(Pairing *self, const char *response, AdwMessageDialog *question)
{
  self->was_refused = g_str_equal(response, "cancel");
  if (g_str_equal(response, "enter")) {
    /* An input method may give full-width digits. */
    g_autofree char *code =
        g_utf8_normalize(myaku_question_get_text(question), -1, G_NORMALIZE_NFKC);

    myaku_agent_answer(self->agent, g_strstrip(code));
  } else {
    myaku_agent_answer(self->agent, self->was_refused ? NULL : "");
  }
}

static AdwMessageDialog *
make_question(GtkWindow *parent, MyakuAgentQuestion kind, const char *name, const char *code)
{
  const char *heading = _("Pair the Sensor");
  AdwMessageDialog *question;

  if (kind == MYAKU_AGENT_SHOW)
    return myaku_question_new(parent, heading, _("Type the code %1$s on “%2$s”."), code, name);
  if (kind == MYAKU_AGENT_CONFIRM) {
    question =
        myaku_question_new(parent, heading, _("Does “%1$s” show the code %2$s?"), name, code);
    myaku_question_add(question, "confirm", _("_Pair"), ADW_RESPONSE_SUGGESTED);
  } else {
    question = myaku_question_new(parent, heading, _("Enter the code that “%s” shows."), name);
    myaku_question_add_entry(question, _("Pairing Code"), "", "enter", _("_Pair"));
  }
  return question;
}

static void
ask(MyakuAgent *agent, MyakuAgentQuestion kind, const char *code, gpointer user_data)
{
  Pairing *self = user_data;
  g_autoptr(GtkWindow) parent = g_weak_ref_get(&self->parent);

  close_question(self);
  if (!parent || !gtk_widget_get_visible(GTK_WIDGET(parent))) {
    myaku_agent_answer(agent, NULL);
    return;
  }
  self->question = g_object_ref(make_question(parent, kind, self->device->name, code));
  g_signal_connect_swapped(self->question, "response", G_CALLBACK(on_response), self);
  gtk_window_present(GTK_WINDOW(self->question));
}

static gboolean
change_bond(Pairing *self, const char *path, GError **error)
{
  if (self->forgets)
    return myaku_bluez_forget(&self->bluez, path, error);
  if (!myaku_bluez_pair(&self->bluez, path, error))
    return FALSE;
  /* Some cuffs complete their pairing only when the link is dropped. */
  myaku_bluez_do(&self->bluez, path, MYAKU_BLUEZ_DEVICE, "Disconnect", NULL, MYAKU_BLUEZ_TIMEOUT_MS,
                 NULL);
  return TRUE;
}

static void
work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Pairing *self = data;
  GError *error = NULL;
  g_autofree char *path = myaku_bluez_find_device(&self->bluez, self->device->place, &error);

  if (path && change_bond(self, path, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void
begin(Pairing *self, GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
  GError *error = NULL;

  g_task_set_task_data(task, self, g_free);
  if (!myaku_bluez_open(&self->bluez, cancellable, &error)) {
    g_task_return_error(task, error);
    return;
  }
  self->agent = myaku_agent_new(self->bluez.connection, self->device->place, ask, self);
  g_task_run_in_thread(task, work);
}

void
myaku_pair_async(GtkWindow *parent, const MyakuSighting *device, GCancellable *cancellable,
                 GAsyncReadyCallback callback, gpointer user_data)
{
  Pairing *self = g_new0(Pairing, 1);

  self->device = myaku_sighting_copy(device);
  g_weak_ref_set(&self->parent, parent);
  begin(self, cancellable, callback, user_data);
}

void
myaku_forget_async(const MyakuSighting *device, GCancellable *cancellable,
                   GAsyncReadyCallback callback, gpointer user_data)
{
  Pairing *self = g_new0(Pairing, 1);

  self->device = myaku_sighting_copy(device);
  self->forgets = TRUE;
  begin(self, cancellable, callback, user_data);
}

/* It tidies up here, as the task itself may be freed on its thread. */
gboolean
myaku_pairing_finish(GAsyncResult *result, GError **error)
{
  Pairing *self = g_task_get_task_data(G_TASK(result));

  close_question(self);
  g_clear_pointer(&self->agent, myaku_agent_free);
  g_clear_pointer(&self->device, myaku_sighting_free);
  myaku_bluez_close(&self->bluez);
  g_weak_ref_clear(&self->parent);
  if (!self->was_refused)
    return g_task_propagate_boolean(G_TASK(result), error);
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, _("Pairing was cancelled"));
  return FALSE;
}
