/* Devices on pseudo-terminals, through the real libserialport, and on loopback TCP. Where a test
 * has to wait for a timeout, it runs all its cases side by side. */
#include <sys/stat.h>

#include "monitor/monitor.h"
#include "sensors/address.h"
#include "sensors/devices/device.h"
#include "sensors/devices/recognise.h"
#include "sensors/devices/scanner.h"
#include "sensors/fake-device.h"
#include "sensors/tape.h"
#include "support/support.h"

#define NOBODY 65534

static const FakeKind wrist = {FAKE_MYAKU, frames_myaku, 250, 115200};

static const struct {
  const char *driver;
  FakeKind kind;
  const char *farewell;
} devices[] = {
    {"myaku", {FAKE_MYAKU, frames_myaku, 250, 115200}, "STOP*"},
    {"healthypi", {FAKE_STREAMS, frames_healthypi_4, 125, 115200}},
    {"healthypi", {FAKE_STREAMS, frames_healthypi_5, 128, 115200}},
    {"bitalino", {FAKE_BITALINO, frames_bitalino, 1000, 115200}, "\x09\xFF"},
    {"berrymed", {FAKE_STREAMS, frames_bci, 100, 115200}},
    {"contec", {FAKE_CONTEC, frames_contec, 60, 115200}, "\x7D\x81\xA2"},
    {"contec", {FAKE_STREAMS, frames_bci, 60, 19200}},
    {"lines", {FAKE_STREAMS, frames_lines, 50, 9600}},
};

#define N_DEVICES G_N_ELEMENTS(devices)

static FakeDevice *
plug_in(guint number, gboolean is_serial)
{
  g_autofree char *name = g_strdup_printf("tty%u", number);

  return is_serial ? fake_device_new_serial(&devices[number].kind, name)
                   : fake_device_new_tcp(&devices[number].kind);
}

static void
assert_unbroken_end(const Tape *tape, guint length)
{
  guint count = tape_count(tape, 0);

  for (guint i = count - length + 1; i < count; i++) {
    g_assert_cmpint(tape_value(tape, 0, i), ==, frames_value(tape_value(tape, 0, i - 1)));
    g_assert_cmpint(tape_index(tape, 0, i), ==, tape_index(tape, 0, i - 1) + 1);
  }
}

/* Each driver on both links: it finds its baud rate, streams, and goes on after a replug. */
static void
test_every_driver(void)
{
  FakeDevice *fakes[2 * N_DEVICES];
  Tape *tapes[2 * N_DEVICES];
  guint before[2 * N_DEVICES];

  for (guint i = 0; i < 2 * N_DEVICES; i++) {
    const char *driver = devices[i / 2].driver;

    fakes[i] = plug_in(i / 2, i % 2);
    tapes[i] = tape_new_sensor("%s@%s%s", driver, fake_device_get_address(fakes[i]),
                               g_str_equal(driver, "lines") ? "?rate=50" : "");
  }
  for (guint i = 0; i < 2 * N_DEVICES; i++) {
    wait_until(tape_count(tapes[i], 0) >= 40 && tapes[i]->state == MYAKU_SENSOR_CONNECTED);
    g_assert_cmpfloat(tapes[i]->setup->channels[0].rate_hz, ==, devices[i / 2].kind.rate_hz);
    assert_unbroken_end(tapes[i], 20);
  }
  for (guint i = 0; i < 2 * N_DEVICES; i++) {
    fake_device_unplug(fakes[i]);
    wait_until(tapes[i]->state == MYAKU_SENSOR_RECONNECTING);
    g_assert_true(tape_says(tapes[i], i % 2 ? "Plug" : "closed the connection"));
    before[i] = tape_count(tapes[i], 0);
    fake_device_plug(fakes[i]);
  }
  for (guint i = 0; i < 2 * N_DEVICES; i++) {
    wait_until(tape_count(tapes[i], 0) >= before[i] + 30);
    g_assert_cmpint(tape_index(tapes[i], 0, before[i]), >,
                    tape_index(tapes[i], 0, before[i] - 1) + 10);
    assert_unbroken_end(tapes[i], 20);
    tape_free(tapes[i]);
    if (devices[i / 2].farewell)
      wait_until(fake_device_has_heard(fakes[i], devices[i / 2].farewell));
    fake_device_free(fakes[i]);
  }
}

static void
test_faults(void)
{
  g_autoptr(FakeDevice) slow =
      fake_device_new_serial(&(FakeKind){FAKE_STREAMS, frames_bci, 100, 4800}, "slow");
  g_autoptr(FakeDevice) mute = fake_device_new_serial(&(FakeKind){FAKE_STREAMS}, "mute");
  g_autoptr(FakeDevice) foreign = fake_device_new_tcp(&devices[4].kind);
  g_autoptr(FakeDevice) shaky = fake_device_new_serial(&wrist, "shaky");
  g_autofree char *absent = myaku_test_scratch_path("absent");
  g_autoptr(Tape) wrong_baud = tape_new_sensor("berrymed@%s", fake_device_get_address(slow));
  g_autoptr(Tape) silent = tape_new_sensor("myaku@%s", fake_device_get_address(mute));
  g_autoptr(Tape) wrong_driver = tape_new_sensor("healthypi@%s", fake_device_get_address(foreign));
  g_autoptr(Tape) missing = tape_new_sensor("myaku@serial:%s", absent);
  g_autoptr(Tape) rebooted = tape_new_sensor("myaku@%s", fake_device_get_address(shaky));

  wait_until(tape_count(rebooted, 0) > 10);
  myaku_sensor_set_control(rebooted->sensor, "led", 120);
  wait_until(tape_find(rebooted, MYAKU_PACKET_CONTROL, "led"));

  g_autoptr(Tape) second = tape_new_sensor("myaku@%s", fake_device_get_address(shaky));

  wait_until(tape_says(second, "is busy"));
  myaku_sensor_stop(second->sensor);
  fake_device_reboot(shaky);
  wait_until(tape_count_gaps(rebooted, 0) > 0 && rebooted->state == MYAKU_SENSOR_CONNECTED);
  g_assert_cmpfloat(tape_find(rebooted, MYAKU_PACKET_CONTROL, "led")->value, ==, 120);
  g_assert_cmpfloat(tape_find(rebooted, MYAKU_PACKET_CONTROL, "led")->time_s, >, 2);

  wait_until(tape_says(wrong_baud, "Set the sensor to 115200 baud"));
  wait_until(tape_says(silent, "sends no data"));
  wait_until(tape_says(wrong_driver, "not in the protocol"));
  wait_until(tape_says(missing, "was not found"));
  g_assert_true(!wrong_baud->setup && !silent->setup && !wrong_driver->setup);
}

static void
test_no_permission(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_serial(&wrist, "locked");
  g_autofree char *terminal = g_file_read_link(fake_device_get_place(fake), NULL);
  gboolean is_root = getuid() == 0;

  g_assert_no_errno(chmod(terminal, 0));
  /* Nothing is refused to root. */
  if (is_root && setresuid(NOBODY, NOBODY, 0) != 0) {
    g_test_skip("Root cannot give up its rights here");
    return;
  }

  g_autoptr(Tape) tape = tape_new_sensor("myaku@serial:%s", terminal);

  wait_until(tape->state == MYAKU_SENSOR_FAILED);
  if (is_root)
    g_assert_no_errno(setresuid(0, 0, 0));
  g_assert_true(tape_says(tape, "No permission") && tape_says(tape, "usermod -aG"));
}

static void
test_another_sensor(void)
{
  FakeKind other = wrist;
  FakeDevice *first = fake_device_new_serial(&wrist, "tty");
  g_autoptr(Tape) tape = tape_new_sensor("myaku@%s", fake_device_get_address(first));

  wait_until(tape_count(tape, 0) > 0);
  fake_device_free(first);
  other.description = "SENSOR 1 wrist-02|CHANNEL 0 ecg 500 0 1023 mV 1";

  G_GNUC_UNUSED g_autoptr(FakeDevice) second = fake_device_new_serial(&other, "tty");

  wait_until(tape->state == MYAKU_SENSOR_FAILED);
  g_assert_true(tape_says(tape, "Another sensor"));
  g_assert_cmpuint(tape_count_gaps(tape, 0), ==, 0);
}

/* Wake-ups, not time, tell spinning from waiting on a machine of any load. */
static void
test_no_spinning(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_serial(&wrist, "tty");
  g_autoptr(Tape) tape = tape_new_sensor("myaku@%s", fake_device_get_address(fake));
  guint n_wakeups = 0;

  wait_until(tape->state == MYAKU_SENSOR_CONNECTED);
  fake_device_unplug(fake);
  for (gint64 end_us = g_get_monotonic_time() + G_USEC_PER_SEC / 2;
       g_get_monotonic_time() < end_us;)
    n_wakeups += g_main_context_iteration(NULL, TRUE);
  g_assert_cmpuint(n_wakeups, <, 40);
}

static gboolean
shows_spo2(MyakuMonitor *monitor)
{
  const MyakuResults *results = myaku_monitor_get_results(monitor);

  return results && results->measures.of[MYAKU_MEASURE_SPO2].has_value;
}

static void
test_numbers_blank(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_serial(&devices[4].kind, "tty");
  g_autofree char *address = g_strconcat("berrymed@", fake_device_get_address(fake), NULL);
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_REAL_TIME, NULL);
  g_autoptr(MyakuMonitor) monitor = myaku_monitor_new(sensor);

  myaku_monitor_start(monitor);
  wait_until(shows_spo2(monitor));
  fake_device_unplug(fake);
  wait_until(myaku_monitor_get_state(monitor) == MYAKU_SENSOR_RECONNECTING);

  double lost_s = myaku_monitor_get_time_s(monitor);

  while (shows_spo2(monitor)) {
    g_assert_cmpfloat(myaku_monitor_get_results(monitor)->time_s, <, lost_s + 3);
    g_main_context_iteration(NULL, TRUE);
  }
  fake_device_plug(fake);
  wait_until(shows_spo2(monitor));
  myaku_monitor_stop(monitor);
}

static gpointer
recognise(gpointer fake)
{
  return (gpointer)myaku_recognise(MYAKU_LINK_SERIAL, fake_device_get_place(fake), NULL, NULL);
}

static void
test_recognition(void)
{
  FakeDevice *fakes[N_DEVICES];
  GThread *threads[N_DEVICES];
  g_autoptr(GPtrArray) sightings = myaku_sightings_new();

  for (guint i = 0; i < N_DEVICES; i++) {
    fakes[i] = plug_in(i, TRUE);
    threads[i] = g_thread_new("recognise", recognise, fakes[i]);
  }
  myaku_scanner_look_at_ports(sightings);
  g_assert_cmpuint(sightings->len, ==, N_DEVICES);
  for (guint i = 0; i < N_DEVICES; i++) {
    const MyakuDriver *driver = g_thread_join(threads[i]);

    g_assert_cmpstr(driver ? driver->name : NULL, ==, devices[i].driver);
    fake_device_free(fakes[i]);
  }
}

static void
test_capture(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_tcp(&(FakeKind){FAKE_MYAKU, frames_myaku, 1e5});
  g_autoptr(Tape) tape = tape_new_sensor("myaku@%s", fake_device_get_address(fake));
  MyakuTraffic *traffic = myaku_device_get_traffic(MYAKU_DEVICE(tape->sensor));

  wait_until(myaku_traffic_summarise(traffic).counts.bytes > 1500000);
  myaku_sensor_stop(tape->sensor);
  g_assert_cmpuint(myaku_traffic_summarise(traffic).counts.errors, ==, 0);
  g_assert_cmpuint(tape_count_gaps(tape, 0), ==, 0);

  /* The middle is gone, but the opening still describes the end. */
  g_autofree char *capture = myaku_traffic_to_capture(traffic);
  g_autofree char *path = myaku_test_write_file("capture.hex", capture, -1);
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("decode", "myaku", path, NULL);
  g_autofree char *end =
      g_strdup_printf(",%d],\"name\":\"ecg\"", tape_value(tape, 0, tape_count(tape, 0) - 1));

  g_assert_nonnull(strstr(capture, "left out"));
  g_assert_cmpint(run->status, ==, 0);
  g_assert_nonnull(strstr(run->out, "{\"role\":\"ecg\",\"samples\":[1,2,3,"));
  g_assert_nonnull(strstr(g_strrstr(run->out, "\"role\":\"ecg\""), end));
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/streams/every-driver", test_every_driver);
  g_test_add_func("/streams/faults", test_faults);
  g_test_add_func("/streams/no-permission", test_no_permission);
  g_test_add_func("/streams/another-sensor", test_another_sensor);
  g_test_add_func("/streams/no-spinning", test_no_spinning);
  g_test_add_func("/streams/numbers-blank", test_numbers_blank);
  g_test_add_func("/streams/recognition", test_recognition);
  g_test_add_func("/streams/capture", test_capture);
  return g_test_run();
}
