/* The sensor dialog, with fake devices on terminals, on loopback and on a mock of BlueZ. */
#include "app/harness.h"
#include "app/sensors/device-row.h"
#include "app/sensors/sensor-dialog.h"
#include "app/widgets/question.h"
#include "sensors/fake-bluez.h"
#include "sensors/fake-device.h"
#include "store/cuff.h"
#include "store/patients.h"

#define CUFF_ADDRESS "C0:00:00:00:00:01"

static GtkWindow *
open_dialog(MyakuWindow *window)
{
  gtk_widget_activate_action(GTK_WIDGET(window), "win.choose-sensor", NULL);
  myaku_test_wait_until(myaku_test_find_dialog(window) &&
                        myaku_test_find_text(myaku_test_find_dialog(window), "In Reach"));
  return myaku_test_find_dialog(window);
}

static void
type_address(GtkWindow *dialog, const char *address, const char *action)
{
  gtk_editable_set_text(myaku_test_find_type(dialog, GTK_TYPE_ENTRY), address);
  gtk_widget_activate_action(GTK_WIDGET(dialog), action, NULL);
}

static void
test_plug_in_and_measure(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  GtkWindow *dialog = open_dialog(window);

  myaku_test_wait_until(myaku_test_find_text(dialog, "(BlueZ) is not running"));
  g_assert_nonnull(myaku_test_find_text(dialog, "Looking for sensors"));

  g_autoptr(FakeDevice) fake =
      fake_device_new_serial(&(FakeKind){FAKE_STREAMS, frames_bci, 100}, "tty");

  myaku_test_wait_until(myaku_test_find_type(dialog, MYAKU_TYPE_DEVICE_ROW));
  myaku_test_click(dialog, "Connect");
  myaku_test_wait_until(myaku_workspace_is_recording(workspace));
  g_assert_true(g_str_has_prefix(myaku_workspace_get_address(workspace), "berrymed@serial:"));
  myaku_test_wait_until(myaku_test_find_text(window, "BerryMed oximeter (/dev/"));

  dialog = open_dialog(window);
  myaku_test_wait_until(myaku_test_find_button(dialog, "In Use"));
  fake_device_unplug(fake);
  myaku_test_wait_until(!myaku_test_find_type(dialog, MYAKU_TYPE_DEVICE_ROW));
  myaku_test_click(dialog, "Stop");
  myaku_test_wait_until(myaku_test_find_button(dialog, "Connect Again"));

  adw_view_stack_set_visible_child_name(myaku_test_find_type(dialog, ADW_TYPE_VIEW_STACK),
                                        "traffic");
  myaku_test_wait_until(myaku_test_find_text(dialog, "Good frames"));

  g_autofree char *dump = NULL;

  g_object_get(gtk_text_view_get_buffer(myaku_test_find_type(dialog, GTK_TYPE_TEXT_VIEW)), "text",
               &dump, NULL);
  g_assert_nonnull(strstr(dump, "07 48 62"));
  myaku_test_window_close(window);
}

static void
test_typed_address(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuStore *store = myaku_workspace_get_store(myaku_window_get_workspace(window));
  g_autoptr(FakeDevice) fake =
      fake_device_new_tcp(&(FakeKind){FAKE_MYAKU, frames_myaku, 250, .n_stored = 500});
  GtkWindow *dialog = open_dialog(window);

  type_address(dialog, "acme@tcp:<b>:1", "sensors.connect-typed");
  myaku_test_wait_until(myaku_test_find_text(dialog, "no driver “acme”"));
  type_address(dialog, fake_device_get_place(fake), "sensors.upload-typed");
  myaku_test_wait_until(myaku_test_find_dialog(window) &&
                        myaku_test_find_text(myaku_test_find_dialog(window), "assign later"));
  myaku_test_answer(window, "fetch");
  myaku_test_wait_until(myaku_test_find_text(window, "1 recording added"));

  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, 0, NULL);

  g_assert_cmpuint(recordings->len, ==, 1);
  myaku_test_window_close(window);
}

static guint
count_inbox(MyakuStore *store)
{
  g_autoptr(GArray) inbox = myaku_store_list_inbox(store, NULL);

  return inbox->len;
}

static void
test_cuff_beside_sensor(gconstpointer data)
{
  FakeBluez *bluez = (FakeBluez *)data;
  const char *const uuids[] = {myaku_cuff_driver.ble.inputs[0], NULL};
  guint8 reading[] = {0x02, 124, 0, 86, 0, 97, 0, 0xE8, 0x07, 6, 15, 17, 17, 27};
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  MyakuStore *store = myaku_workspace_get_store(workspace);
  gint64 patient_key = myaku_store_add_patient(
      store, &(MyakuPatient){.id = (char *)"T1", .name = (char *)"Test"}, NULL);

  fake_bluez_start(bluez);
  fake_bluez_add(bluez, CUFF_ADDRESS, "Cuff <b> & Co", myaku_cuff_driver.ble.service, uuids, 42);
  myaku_workspace_choose_patient(workspace, patient_key);
  myaku_workspace_start(workspace, "sim:rest");

  GtkWindow *dialog = open_dialog(window);

  myaku_test_wait_until(myaku_test_find_text(dialog, "Cuff <b> & Co"));
  myaku_test_click(dialog, "Connect");
  myaku_test_wait_until(myaku_test_find_dialog(dialog) &&
                        myaku_test_find_type(myaku_test_find_dialog(dialog), GTK_TYPE_TEXT));
  gtk_editable_set_text(myaku_test_find_type(myaku_test_find_dialog(dialog), GTK_TYPE_TEXT),
                        "００００４２");
  myaku_test_answer(dialog, "enter");
  myaku_test_wait_until(myaku_test_find_text(dialog, "Press the cuff’s button"));

  /* A cuff sends its memory again and again. */
  for (guint i = 0; i < 3; i++) {
    reading[1] += i / 2;
    reading[12] += i / 2;
    g_assert_true(
        fake_bluez_notify(bluez, CUFF_ADDRESS, uuids[0], &(GByteArray){reading, sizeof reading}));
  }
  myaku_test_wait_until(count_inbox(store) == 2);

  g_autoptr(GPtrArray) attached = myaku_store_list_cuffs(store, MYAKU_ANY_PATIENT, NULL);

  g_assert_cmpuint(attached->len, ==, 0);
  g_assert_true(myaku_workspace_is_recording(workspace));
  myaku_test_window_close(window);
  fake_bluez_stop(bluez);
}

int
main(int argc, char **argv)
{
  g_autoptr(FakeBluez) bluez = fake_bluez_new();

  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/sensors/plug-in-and-measure", test_plug_in_and_measure);
  g_test_add_func("/sensors/typed-address", test_typed_address);
  g_test_add_data_func("/sensors/cuff-beside-sensor", bluez, test_cuff_beside_sensor);
  return myaku_test_app_run();
}
