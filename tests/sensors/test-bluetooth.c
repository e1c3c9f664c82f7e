/* The Bluetooth drivers through the real GDBus code, against a mock of BlueZ on a private bus. */
#include "sensors/fake-bluez.h"
#include "sensors/frames.h"
#include "sensors/tape.h"
#include "support/support.h"

#define PASSKEY 123456
#define CUFF_READING "16 7C 00 56 00 61 00 E8 07 06 0F 11 11 1B 33 00 00 00"

typedef struct {
  FakeBluez *bluez;
  const char *address;
  const MyakuBleProfile *profile;
} Peer;

static Peer
add_peer(gconstpointer bluez, const char *address, const char *driver, guint passkey)
{
  Peer peer = {(FakeBluez *)bluez, address, &myaku_driver_find(driver, NULL)->ble};
  g_autoptr(GPtrArray) uuids = g_ptr_array_new();

  g_ptr_array_add(uuids, (gpointer)MYAKU_UUID_BATTERY);
  for (const char *const *uuid = peer.profile->inputs; *uuid; uuid++)
    g_ptr_array_add(uuids, (gpointer)*uuid);
  if (peer.profile->output && !g_strv_contains(peer.profile->inputs, peer.profile->output))
    g_ptr_array_add(uuids, (gpointer)peer.profile->output);
  g_ptr_array_add(uuids, NULL);
  fake_bluez_add(peer.bluez, address, "Sensor", peer.profile->service,
                 (const char *const *)uuids->pdata, passkey);
  return peer;
}

/* As soon as the host has subscribed. */
static void
notify(const Peer *peer, guint input, const GByteArray *value)
{
  wait_until(fake_bluez_notify(peer->bluez, peer->address, peer->profile->inputs[input], value));
}

static void
notify_hex(const Peer *peer, guint input, const char *hex)
{
  g_autoptr(GByteArray) value = bytes_from_hex(hex);

  notify(peer, input, value);
}

/* In notifications of 20 bytes, whatever the frames' size. */
static void
notify_stream(const Peer *peer, const GByteArray *bytes)
{
  for (guint at = 0; at < bytes->len; at += 20)
    notify(peer, 0, &(GByteArray){bytes->data + at, MIN(20, bytes->len - at)});
}

static void
notify_frames(const Peer *peer, FrameFunc frame, guint count)
{
  g_autoptr(GByteArray) bytes = g_byte_array_new();

  for (guint i = 0; i < count; i++)
    frame(bytes, i);
  notify_stream(peer, bytes);
}

#define await_written(peer, bytes)                                                                 \
  wait_until(fake_bluez_take_written((peer).bluez, (peer).address, bytes, sizeof(bytes) - 1))

static void
assert_values(const Tape *tape, guint count)
{
  wait_until(tape_count(tape, 0) >= count);
  for (guint i = 0; i < count; i++)
    g_assert_cmpint(tape_value(tape, 0, i), ==, frames_value(i));
}

static void
test_myaku(gconstpointer bluez)
{
  Peer peer = add_peer(bluez, "C0:00:00:00:00:01", "myaku", 0);
  g_autoptr(Tape) tape = tape_new_sensor("myaku@ble:c0:00:00:00:00:01");
  g_autoptr(GByteArray) description = g_byte_array_new();

  await_written(peer, "HELLO*49D6\n");
  frames_add_lines(description, FRAMES_MYAKU_DESCRIPTION "|CONTROL offset-dark 0 99999 0|READY");
  notify_stream(&peer, description);
  await_written(peer, "START*0D17\n");
  notify_frames(&peer, frames_myaku, 20);
  assert_values(tape, 20);
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_STATE, MYAKU_STATE_BATTERY)->value, ==, 77);
  myaku_sensor_set_control(tape->sensor, "offset-dark", 12345);
  await_written(peer, "SET offset-dark 12345*");
}

static void
start_polar(const Peer *peer)
{
  await_written(*peer, "\x01\x00");
  notify_hex(peer, 0, "F0 01 00 00 00 00 01 82 00 01 01 0E 00");
  await_written(*peer, "\x02\x00\x00\x01\x82\x00\x01\x01\x0E\x00");
  notify_hex(peer, 0, "F0 02 00 00 00 00");
  for (guint i = 0; i < 3; i++) {
    g_autoptr(GByteArray) frame = g_byte_array_new();

    frames_polar(frame, i * 73, 73, 130);
    notify(peer, 1, frame);
  }
}

static void
test_polar(gconstpointer bluez)
{
  Peer peer = add_peer(bluez, "C0:00:00:00:00:02", "polar", PASSKEY);
  g_autoptr(Tape) tape = tape_new_sensor("polar@ble:%s?passkey=%u", peer.address, PASSKEY);

  start_polar(&peer);
  assert_values(tape, 3 * 73);
  g_assert_true(fake_bluez_has_flag(peer.bluez, peer.address, "Paired"));

  fake_bluez_drop(peer.bluez, peer.address);
  wait_until(tape_says(tape, "link was lost"));
  start_polar(&peer);
  wait_until(tape_count(tape, 0) == 6 * 73);
  g_assert_cmpuint(tape_count_gaps(tape, 0), ==, 1);

  myaku_sensor_stop(tape->sensor);
  await_written(peer, "\x03\x00");
  g_assert_false(fake_bluez_has_flag(peer.bluez, peer.address, "Connected"));
}

static void
test_byte_streams(gconstpointer bluez)
{
  Peer berrymed = add_peer(bluez, "C0:00:00:00:00:03", "berrymed", 0);
  Peer bitalino = add_peer(bluez, "C0:00:00:00:00:04", "bitalino", 0);
  Peer lines = add_peer(bluez, "C0:00:00:00:00:05", "lines", 0);
  g_autoptr(Tape) oximeter = tape_new_sensor("berrymed@ble:%s", berrymed.address);
  g_autoptr(Tape) board = tape_new_sensor("bitalino@ble:%s", bitalino.address);
  g_autoptr(Tape) sketch = tape_new_sensor("lines@ble:%s?rate=50", lines.address);

  await_written(bitalino, "\xC3\x09");
  notify_frames(&bitalino, frames_bitalino, 40);
  notify_frames(&berrymed, frames_bci, 40);
  notify_frames(&lines, frames_lines, 20);
  assert_values(board, 40);
  assert_values(oximeter, 40);
  assert_values(sketch, 20);
}

static void
test_healthypi(gconstpointer bluez)
{
  Peer peer = add_peer(bluez, "C0:00:00:00:00:06", "healthypi", 0);
  g_autoptr(Tape) tape = tape_new_sensor("healthypi@ble:%s", peer.address);

  notify_hex(&peer, 0, "01 00 02 00 03 00 04 00 05 00 06 00 07 00 08 00 09 00");
  notify_hex(&peer, 4, "00 62 00 00 00");
  assert_values(tape, 9);
  wait_until(tape_find(tape, MYAKU_PACKET_READING, "spo2"));
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_READING, "spo2")->value, ==, 98);
  g_assert_null(tape_find(tape, MYAKU_PACKET_READING, "pulse_rate"));
}

static void
test_oximeter(gconstpointer bluez)
{
  Peer peer = add_peer(bluez, "C0:00:00:00:00:07", "oximeter", 0);
  g_autoptr(Tape) tape = tape_new_sensor("oximeter@ble:%s", peer.address);

  wait_until(tape_says(tape, "Put a finger"));
  g_assert_cmpint(tape->state, ==, MYAKU_SENSOR_CONNECTING);
  notify_hex(&peer, 1, "01 61 00 3C 00 E8 07 06 0F 11 11 1B");
  wait_until(tape->state == MYAKU_SENSOR_CONNECTED);
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_READING, "spo2")->value, ==, 97);
}

static void
test_cuff(gconstpointer bluez)
{
  Peer peer = add_peer(bluez, "C0:00:00:00:00:08", "cuff", PASSKEY);
  g_autoptr(Tape) refused = tape_new_sensor("cuff@ble:%s?passkey=1", peer.address);

  wait_until(tape_says(refused, "Pairing failed"));
  myaku_sensor_stop(refused->sensor);

  g_autoptr(Tape) tape = tape_new_sensor("cuff@ble:%s?passkey=%u", peer.address, PASSKEY);

  wait_until(tape_says(tape, "Press the cuff’s button"));
  g_assert_null(tape_find(tape, MYAKU_PACKET_CUFF, NULL));
  notify_hex(&peer, 0, CUFF_READING);
  wait_until(tape_find(tape, MYAKU_PACKET_CUFF, NULL));
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_CUFF, NULL)->cuff->systolic_mmhg, ==, 124);
}

static void
test_wrong_driver(gconstpointer bluez)
{
  Peer peer = add_peer(bluez, "C0:00:00:00:00:09", "oximeter", 0);
  g_autoptr(Tape) tape = tape_new_sensor("polar@ble:%s", peer.address);

  wait_until(tape_says(tape, "Choose another protocol"));
}

static void
test_listing(gconstpointer data)
{
  FakeBluez *bluez = (FakeBluez *)data;
  const char *const none[] = {NULL};

  fake_bluez_add(bluez, "D0:00:00:00:00:01", "Polar H10 1234", MYAKU_UUID("180d"), none, 0);
  fake_bluez_add(bluez, "D0:00:00:00:00:02", "BerryMed", "", none, 0);
  fake_bluez_add(bluez, "D0:00:00:00:00:03", "BM85", MYAKU_UUID("1810"), none, 0);

  g_autoptr(MyakuTestRun) run =
      myaku_test_run_cli("sensors", "--ble", "--seconds=0", "--json", NULL);

  g_assert_cmpint(run->status, ==, 0);
  g_assert_nonnull(strstr(run->out, "\"polar@ble:D0:00:00:00:00:01\""));
  g_assert_nonnull(strstr(run->out, "\"berrymed@ble:D0:00:00:00:00:02\""));
  g_assert_nonnull(strstr(run->out, "\"cuff@ble:D0:00:00:00:00:03\""));
}

/* Bluetooth is off, the strap appears in a scan, and then BlueZ dies and comes back. */
static void
test_service_faults(gconstpointer data)
{
  FakeBluez *bluez = (FakeBluez *)data;

  fake_bluez_set_powered(bluez, FALSE);

  g_autoptr(Tape) tape = tape_new_sensor("heart-rate@ble:E0:00:00:00:00:01");

  wait_until(tape_says(tape, "Bluetooth is off"));
  fake_bluez_set_powered(bluez, TRUE);

  Peer peer = add_peer(bluez, "E0:00:00:00:00:01", "heart-rate", 0);

  notify_hex(&peer, 0, "10 48 00 03");
  wait_until(tape->state == MYAKU_SENSOR_CONNECTED);
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_INTERVAL, NULL)->time_s, ==, 0.75);

  fake_bluez_stop(bluez);
  wait_until(tape_says(tape, "(BlueZ) is not running"));
  fake_bluez_start(bluez);
  add_peer(bluez, peer.address, "heart-rate", 0);
  notify_hex(&peer, 0, "10 48 00 04");
  wait_until(tape->state == MYAKU_SENSOR_CONNECTED);

  const MyakuPacket *interval = tape_find(tape, MYAKU_PACKET_INTERVAL, NULL);

  g_assert_cmpfloat(interval->value, ==, 1000);
  g_assert_cmpfloat(interval->time_s, >, 0.75 + 1 + 0.2);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);

  g_autoptr(FakeBluez) bluez = fake_bluez_new();

  fake_bluez_start(bluez);
  g_test_add_data_func("/bluetooth/myaku", bluez, test_myaku);
  g_test_add_data_func("/bluetooth/polar", bluez, test_polar);
  g_test_add_data_func("/bluetooth/byte-streams", bluez, test_byte_streams);
  g_test_add_data_func("/bluetooth/healthypi", bluez, test_healthypi);
  g_test_add_data_func("/bluetooth/oximeter", bluez, test_oximeter);
  g_test_add_data_func("/bluetooth/cuff", bluez, test_cuff);
  g_test_add_data_func("/bluetooth/wrong-driver", bluez, test_wrong_driver);
  g_test_add_data_func("/bluetooth/listing", bluez, test_listing);
  g_test_add_data_func("/bluetooth/service-faults", bluez, test_service_faults);
  return g_test_run();
}
