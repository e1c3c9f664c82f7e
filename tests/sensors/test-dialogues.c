/* What the drivers say to a device and how they keep its time, on a clock that the test turns. */
#include <math.h>

#include "sensors/devices/device-address.h"
#include "sensors/devices/timeline.h"
#include "sensors/frames.h"
#include "sensors/tape.h"
#include "support/support.h"

#define DESCRIPTION FRAMES_MYAKU_DESCRIPTION "|READY"

static void
assert_said(Tape *tape, const char *lines)
{
  g_autoptr(GByteArray) expected = g_byte_array_new();

  frames_add_lines(expected, "%s", lines);
  g_assert_cmpmem(tape->written->str, tape->written->len, expected->data, expected->len);
  g_string_truncate(tape->written, 0);
}

static void
assert_sent(Tape *tape, const char *hex)
{
  g_autoptr(GByteArray) expected = bytes_from_hex(hex);

  g_assert_cmpmem(tape->written->str, tape->written->len, expected->data, expected->len);
  g_string_truncate(tape->written, 0);
}

static void
assert_summary(const Tape *tape, const char *expected)
{
  g_autofree char *summary = tape_summarise(tape);

  g_assert_cmpstr(summary, ==, expected);
}

static Tape *
start_myaku(void)
{
  Tape *tape = tape_new_live("myaku", NULL);

  tape_feed_lines(tape, DESCRIPTION, 0);
  g_assert_cmpstr(tape->written->str, ==, "HELLO*49D6\nSTART*0D17\n");
  g_string_truncate(tape->written, 0);
  return tape;
}

static void
test_myaku_crossed_greetings(void)
{
  g_autoptr(Tape) tape = tape_new_live("myaku", NULL);

  tape_feed_lines(tape, "D 0 900 1 2", 0.1);
  myaku_decoder_tick(tape->decoder, 0.6);
  tape_feed_lines(tape, DESCRIPTION "|" DESCRIPTION "|D 0 0 5 6", 0.7);
  assert_said(tape, "HELLO|HELLO|START");
  assert_summary(tape, "ecg 5 6");
}

static void
test_myaku_damaged_description(void)
{
  g_autoptr(Tape) tape = tape_new_live("myaku", NULL);
  const char *damaged = "CHANNEL 0 ecg 250 0 1O23 mV 0.0029*A0FC\n";

  tape_feed_lines(tape, "SENSOR 1 wrist-01", 0);
  tape_feed(tape, damaged, strlen(damaged), 0);
  tape_feed_lines(tape, "CHANNEL 1 ppg 125 0 4095 count 1|READY", 0);
  g_assert_null(tape->setup);
  tape_feed_lines(tape, DESCRIPTION, 0);
  assert_said(tape, "HELLO|HELLO|START");
  g_assert_cmpuint(tape->setup->n_channels, ==, 2);
}

static void
test_myaku_extensions(void)
{
  g_autoptr(Tape) tape = tape_new_live("myaku", NULL);

  tape_feed_lines(tape,
                  "SENSOR 1 a=b build=7|MOOD fine|CHANNEL 9 sonar 1 0 1 m 1|"
                  "CHANNEL 4 red 100 -5 5 count 1 tint=3 offset_ms=2.5|"
                  "CHANNEL 7 red 100 -5 5 count 1 offset_ms=7.5|CONTROL gain-ac 1 64 8|READY|"
                  "D 9 0 1|D 4 0 -3 +4 t=1|D 7 0 1 x|STATE mood 1|STATE battery 80|VALUE nope 1 0",
                  0);
  g_assert_cmpstr(tape->setup->name, ==, "a=b");
  g_assert_cmpuint(tape->setup->n_channels, ==, 2);
  g_assert_cmpstr(tape->setup->channels[1].name, ==, "red-2");
  g_assert_cmpfloat_with_epsilon(tape->setup->channels[1].offset_s, 0.0075, 1e-9);
  g_assert_nonnull(myaku_setup_find_control(tape->setup, "gain-ac"));
  assert_summary(tape, "red -3 4; battery 80");
  g_assert_cmpuint(tape->decoder->counts.errors, ==, 1);
}

static void
test_myaku_indexes(void)
{
  g_autoptr(Tape) tape = start_myaku();
  guint n_restarts = tape->n_restarts;

  tape_feed_lines(tape, "D 0 0 1 2|D 0 0 1 2|D 0 1 2 3|D 0 10 4|D 0 999999999999 9", 0);
  assert_summary(tape, "ecg 1 2 3 4");
  g_assert_cmpint(tape_index(tape, 0, 3), ==, 10);
  g_assert_cmpuint(tape->decoder->counts.lost_samples, ==, 7);

  tape_feed_lines(tape, "D 0 65535 5|D 0 0 6|D 0 1 7", 0);
  g_assert_cmpint(tape_index(tape, 0, 6), ==, 65537);
  g_assert_cmpuint(tape->n_restarts, ==, n_restarts);

  tape_feed_lines(tape, "D 0 2 8 8 8|D 0 0 9", 0);
  g_assert_cmpuint(tape->n_restarts, ==, n_restarts + 1);
}

static void
test_myaku_controls(void)
{
  g_autoptr(Tape) tape = start_myaku();

  tape_feed_lines(tape, "D 0 0 1", 0);
  myaku_decoder_set_control(tape->decoder, "led", 120);
  g_assert_cmpstr(tape->written->str, ==, "SET led 120*1B1A\n");
  myaku_decoder_tick(tape->decoder, 2);
  assert_said(tape, "SET led 120|SET led 120");
  tape_feed_lines(tape, "VALUE led 120 2048|D 0 1 1", 2);
  myaku_decoder_tick(tape->decoder, 4);
  assert_said(tape, "");
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_CONTROL, "led")->time_s, ==, 2.048);

  /* It falls silent, having restarted, and must be told its light again before it starts. */
  myaku_decoder_tick(tape->decoder, 5);
  tape_feed_lines(tape, DESCRIPTION, 5);
  assert_said(tape, "HELLO|SET led 120|START");
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_CONTROL, "led")->value, ==, 50);
}

static void
test_myaku_errors(void)
{
  g_autoptr(Tape) tape = start_myaku();
  g_autoptr(Tape) newer = tape_new_live("myaku", NULL);

  tape_feed_lines(tape, "ERROR no chip at addr=0x57|ERROR no chip at addr=0x57", 0);
  g_assert_cmpuint(tape->others->len, ==, 1);
  g_assert_true(g_str_has_suffix(tape_find(tape, MYAKU_PACKET_EVENT, NULL)->text, "at addr=0x57"));
  tape_feed_lines(newer, "SENSOR 2 future", 0);
  g_assert_nonnull(strstr(newer->decoder->error->message, "version 2"));
}

static void
feed_text(Tape *tape, const char *line, double from_s, double until_s, double rate_hz)
{
  /* A USB adapter hands over what it has every 16 ms. */
  for (guint i = 0; from_s + i / rate_hz < until_s; i++)
    tape_feed(tape, line, strlen(line), ceil((from_s + i / rate_hz) / 0.016) * 0.016);
}

static void
test_lines_rate(void)
{
  g_autoptr(Tape) ecg = tape_new_live("lines", NULL);
  g_autoptr(Tape) light = tape_new_live("lines", NULL);

  feed_text(ecg, "512\r\n", 0, 10, 192);
  g_assert_cmpint(ecg->setup->channels[0].role, ==, MYAKU_ROLE_ECG);
  g_assert_cmpfloat_with_epsilon(ecg->setup->channels[0].rate_hz, 192, 0.5);
  g_assert_cmpuint(tape_count(ecg, 0), ==, 1920);
  g_assert_null(tape_find(ecg, MYAKU_PACKET_EVENT, NULL));
  feed_text(ecg, "512\r\n", 10, 45, 160);
  g_assert_nonnull(tape_find(ecg, MYAKU_PACKET_EVENT, MYAKU_EVENT_NOTICE));

  feed_text(light, "55555\r\n", 0, 0.3, 1650);
  feed_text(light, "56789\r\n", 0.3, 6, 12.5);
  g_assert_cmpint(light->setup->channels[0].role, ==, MYAKU_ROLE_IR);
  g_assert_cmpfloat_with_epsilon(light->setup->channels[0].rate_hz, 12.5, 0.1);
  g_assert_cmpuint(tape_count(light, 0), <, 90);
}

static void
feed_polar(Tape *tape, guint index, double rate_hz)
{
  g_autoptr(GByteArray) frame = g_byte_array_new();

  frames_polar(frame, index, 73, rate_hz);
  tape_feed(tape, frame->data, frame->len, 0);
}

static void
test_polar_ecg(void)
{
  g_autoptr(Tape) tape = tape_new_live("polar", NULL);

  assert_sent(tape, "01 00");
  tape_feed_hex(tape, "F0 01 00 00 00 00 01 82 00 01 01 0E 00", 0);
  assert_sent(tape, "02 00 00 01 82 00 01 01 0E 00");
  tape_feed_hex(tape, "F0 02 00 00 00 00", 0);
  for (guint frame = 0; frame < 6; frame++)
    if (frame != 3)
      feed_polar(tape, frame * 73, 130.05);
  g_assert_cmpfloat(tape->setup->channels[0].rate_hz, ==, 130);
  g_assert_cmpuint(tape_count_gaps(tape, 0), ==, 1);
  g_assert_cmpint(tape_index(tape, 0, 3 * 73), ==, 4 * 73);
  myaku_decoder_stop(tape->decoder);
  assert_sent(tape, "03 00");
}

static void
test_polar_false_rate(void)
{
  g_autoptr(Tape) tape = tape_new_live("polar", NULL);

  tape_feed_hex(tape, "F0 01 00 03", 0);
  tape_feed_hex(tape, "F0 01 01 00 00 00 01 87 00 01 01 16 00 04 01 04", 0);
  assert_sent(tape, "01 00 01 01 02 01 00 01 87 00 01 01 16 00 04 01 04");
  for (guint frame = 0; frame < 6; frame++)
    if (frame != 1)
      feed_polar(tape, frame * 73, 55);
  g_assert_cmpfloat(tape->setup->channels[0].rate_hz, ==, 55);
  g_assert_cmpuint(tape_count(tape, 0), ==, 5 * 73);
}

static void
test_bitalino_commands(void)
{
  g_autoptr(Tape) tape = tape_new_live("bitalino", "ecg=A2&ppg=A1");

  for (guint i = 1; i < 30; i++)
    myaku_decoder_tick(tape->decoder, i * 0.06);
  assert_sent(tape, "FF 0B C3 0D");
  tape_feed_hex(tape, "52 EE 36 3C", 2);
  myaku_decoder_finish(tape->decoder);
  assert_summary(tape, "ppg 443; ecg 594");
  g_assert_cmpfloat_with_epsilon(myaku_channel_physical(&tape->setup->channels[1], 594),
                                 (594 / 1024.0 - 0.5) * 3.3 / 1.1, 1e-9);
}

static void
test_contec_commands(void)
{
  g_autoptr(Tape) tape = tape_new_live("contec", NULL);

  assert_sent(tape, "7D 81 A7 80 80 80 80 80 80 7D 81 A2 80 80 80 80 80 80 "
                    "7D 81 A1 80 80 80 80 80 80");
  myaku_decoder_tick(tape->decoder, 4.5);
  assert_sent(tape, "7D 81 AF 80 80 80 80 80 80");
}

static void
test_strap_clock(void)
{
  g_autoptr(Tape) tape = tape_new_live("heart-rate", NULL);

  /* Faster than real time, the intervals are the clock. */
  for (guint i = 0; i < 100; i++)
    tape_feed_hex(tape, "10 50 00 03", 50 + i * 0.001);
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_INTERVAL, NULL)->time_s, ==, 75);
  /* A notification without one does not break the chain, but lost ones do. */
  tape_feed_hex(tape, "00 50", 51);
  tape_feed_hex(tape, "10 50 00 06", 52);
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_INTERVAL, NULL)->time_s, ==, 76.5);
  tape_feed_hex(tape, "10 50 00 03", 57);
  g_assert_cmpfloat(tape_find(tape, MYAKU_PACKET_INTERVAL, NULL)->time_s, >, 81);
}

static void
keep_packet(const MyakuPacket *packet, gpointer user_data)
{
  g_ptr_array_add(user_data, myaku_packet_copy(packet));
}

static void
test_timeline(void)
{
  g_autoptr(Tape) tape = start_myaku();
  g_autoptr(GPtrArray) out = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_packet_free);
  MyakuTimeline *timeline = myaku_timeline_new(&(MyakuSink){keep_packet, out});
  const gint32 values[250] = {0};
  MyakuPacket ecg = {.samples = {0, 0, 250, values}};
  MyakuPacket ppg = {.samples = {1, 0, 125, values}};
  MyakuPacket battery = {MYAKU_PACKET_STATE, .name = MYAKU_STATE_BATTERY, .value = 80};

  myaku_timeline_push(timeline, &battery, 99);
  myaku_timeline_begin(timeline, tape->setup, 100);
  myaku_timeline_push(timeline, &battery, 100);
  myaku_timeline_push(timeline, &ecg, 101);
  myaku_timeline_restart(timeline);
  myaku_timeline_push(timeline, &ecg, 104.333);
  myaku_timeline_push(timeline, &ppg, 104.5);
  myaku_timeline_free(timeline);

  MyakuPacket **packets = (MyakuPacket **)out->pdata;

  g_assert_cmpuint(out->len, ==, 4);
  g_assert_cmpfloat(packets[0]->value, ==, 80);
  g_assert_cmpfloat_with_epsilon(packets[2]->samples.index / 250.0, 4.333, 0.01);
  g_assert_cmpint(packets[2]->samples.index, ==, 2 * packets[3]->samples.index);
}

static void
test_addresses(void)
{
  static const char *const wrong[][2] = {
      {"", "not a sensor’s address"},
      {"/dev/ttyACM0", "not a sensor’s address"},
      {"acme@serial:/x", "no driver “acme”"},
      {"myaku@usb:/x", "no link “usb”"},
      {"polar@tcp:127.0.0.1:7", "does not work over tcp"},
      {"myaku@serial:", "not a place"},
      {"myaku@tcp:127.0.0.1", "not a place"},
      {"myaku@tcp:127.0.0.1:99999", "not a place"},
      {"cuff@ble:A0:9E", "not a place"},
      {"myaku@serial:/x?rate=1", "no option “rate”"},
      {"lines@serial:/x?baud=fast", "not a baud rate"},
  };
  g_autoptr(MyakuDeviceAddress) good =
      myaku_device_address_parse("lines@serial:/dev/by-path/pci-0:1@2?baud=9600&rate=50", NULL);

  g_assert_cmpstr(good->place, ==, "/dev/by-path/pci-0:1@2");
  g_assert_true(good->n_modes == 1 && good->modes[0].baud == 9600);
  for (gsize i = 0; i < G_N_ELEMENTS(wrong); i++) {
    g_autoptr(GError) error = NULL;

    g_assert_null(myaku_device_address_parse(wrong[i][0], &error));
    g_assert_nonnull(strstr(error->message, wrong[i][1]));
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/dialogues/myaku/crossed-greetings", test_myaku_crossed_greetings);
  g_test_add_func("/dialogues/myaku/damaged-description", test_myaku_damaged_description);
  g_test_add_func("/dialogues/myaku/extensions", test_myaku_extensions);
  g_test_add_func("/dialogues/myaku/indexes", test_myaku_indexes);
  g_test_add_func("/dialogues/myaku/controls", test_myaku_controls);
  g_test_add_func("/dialogues/myaku/errors", test_myaku_errors);
  g_test_add_func("/dialogues/lines/rate", test_lines_rate);
  g_test_add_func("/dialogues/polar/ecg", test_polar_ecg);
  g_test_add_func("/dialogues/polar/false-rate", test_polar_false_rate);
  g_test_add_func("/dialogues/bitalino/commands", test_bitalino_commands);
  g_test_add_func("/dialogues/contec/commands", test_contec_commands);
  g_test_add_func("/dialogues/heart-rate/clock", test_strap_clock);
  g_test_add_func("/dialogues/timeline", test_timeline);
  g_test_add_func("/dialogues/addresses", test_addresses);
  return g_test_run();
}
