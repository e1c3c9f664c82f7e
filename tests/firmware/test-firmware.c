/* The reference sketch, compiled for its microcontroller and run in simavr: first line by line,
 * then on a pseudo-terminal against the real driver and analysis. */
#include <fcntl.h>
#include <math.h>
#include <termios.h>
#include <unistd.h>

#include "analysis/optics/gain-stage.h"
#include "firmware/board.h"
#include "monitor/monitor.h"
#include "sensors/address.h"
#include "sensors/drivers/myaku-line.h"
#include "support/support.h"

#define SLICE_S 0.005
#define MEASURED_S 9
#define PATIENCE_S 100
#define FIRST_CURRENT 36

/* What the sketch answers within the time. */
static const char *
exchange(Board *board, const char *line, double duration_s)
{
  g_autofree char *sealed = line ? myaku_line_seal(line) : g_strdup("");

  g_string_truncate(board->output, 0);
  g_string_append(board->input, sealed);
  board_run(board, duration_s);
  return board->output->str;
}

static void
assert_line(const char *output, const char *line)
{
  g_autofree char *sealed = myaku_line_seal(line);

  if (!strstr(output, sealed))
    g_error("“%s” is not in:\n%s", line, output);
}

static void
test_commands(void)
{
  g_autoptr(Board) board = board_new();
  const char *description = exchange(board, "HELLO", 0.1);

  assert_line(description, "CHANNEL 1 ir 100 0 262143 count 1 offset_ms=4");
  assert_line(description, "CONTROL led-red 1 255 36");
  assert_line(description, "READY");

  assert_line(exchange(board, "SET led-ir 999", 0.02), "VALUE led-ir 255 0");
  g_assert_cmpuint(board->chip.registers[CHIP_IR_CURRENT], ==, 255);
  g_assert_true(g_str_has_prefix(exchange(board, "SET led-blue 1", 0.03), "ERROR"));
  g_assert_true(g_str_has_prefix(exchange(board, "SET", 0.03), "ERROR"));

  g_string_append(board->input, "SET led-red 99*0000\n");
  for (int i = 0; i < 300; i++)
    g_string_append_c(board->input, 'x');
  g_string_append_c(board->input, '\n');
  g_assert_cmpstr(exchange(board, "UNKNOWN word", 0.1), ==, "");
  g_assert_cmpuint(board->chip.registers[CHIP_RED_CURRENT], ==, FIRST_CURRENT);

  g_string_append(board->input, "START*0D17\r\n");
  g_assert_nonnull(strstr(exchange(board, NULL, 0.1), "D 2 0 "));
  exchange(board, "STOP", 0.03);
  g_assert_cmpstr(exchange(board, NULL, 0.1), ==, "");
}

static void
test_lead_off(void)
{
  g_autoptr(Board) board = board_new();

  exchange(board, "HELLO", 0.1);
  assert_line(exchange(board, "START", 0.05), "STATE lead-off 0");
  board_set_lead_off(board, TRUE);
  g_assert_null(strstr(exchange(board, NULL, 0.05), "STATE"));
  assert_line(exchange(board, NULL, 0.1), "STATE lead-off 1");
  board_set_lead_off(board, FALSE);
  assert_line(exchange(board, NULL, 0.15), "STATE lead-off 0");
}

static void
test_loose_oximeter(void)
{
  g_autoptr(Board) board = board_new();

  board->chip.unplugged = TRUE;
  g_assert_null(strstr(exchange(board, "HELLO", 0.1), "CONTROL"));
  g_assert_nonnull(strstr(board->output->str, "ERROR The MAX30102"));

  board->chip.unplugged = FALSE;
  exchange(board, "HELLO", 0.1);
  exchange(board, "SET led-ir 80", 0.02);
  g_assert_nonnull(strstr(exchange(board, "START", 0.1), "D 1 0 "));
  oximeter_chip_reset(&board->chip);
  exchange(board, NULL, 0.1);
  g_assert_null(strstr(exchange(board, NULL, 0.5), "D 1 "));
  g_assert_nonnull(strstr(board->output->str, "D 2 "));
  g_assert_nonnull(strstr(exchange(board, NULL, 0.6), "D 1 "));
  g_assert_cmpuint(board->chip.registers[CHIP_IR_CURRENT], ==, 80);
}

/* Filled in on the monitor's thread. */
typedef struct {
  MyakuSetup *setup;
  GPtrArray *packets;
} Heard;

static GVariant *
on_described(MyakuSetup *setup, gpointer user_data)
{
  ((Heard *)user_data)->setup = setup;
  return NULL;
}

static void
on_received(const MyakuPacket *packet, gpointer user_data)
{
  g_ptr_array_add(((Heard *)user_data)->packets, myaku_packet_copy(packet));
}

static int
open_terminal(void)
{
  int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  struct termios settings;

  g_assert_true(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  g_assert_no_errno(tcgetattr(terminal, &settings));
  cfmakeraw(&settings);
  g_assert_no_errno(tcsetattr(terminal, TCSANOW, &settings));
  return terminal;
}

/* Runs the board in real time until the monitor ends. */
static void
serve(Board *board, int terminal, MyakuMonitor *monitor)
{
  g_autoptr(GTimer) timer = g_timer_new();

  while (myaku_monitor_is_running(monitor)) {
    char bytes[256];
    gssize n_read = read(terminal, bytes, sizeof bytes);

    g_string_append_len(board->input, bytes, MAX(n_read, 0));
    board_run(board, SLICE_S);

    gssize n_written = write(terminal, board->output->str, board->output->len);

    g_string_erase(board->output, 0, MAX(n_written, 0));
    g_main_context_iteration(NULL, FALSE);
    g_usleep(
        (gulong)(fmax(board_get_time_s(board) - g_timer_elapsed(timer, NULL), 0) * G_USEC_PER_SEC));
    g_assert_cmpfloat(g_timer_elapsed(timer, NULL), <, PATIENCE_S);
  }
}

static double
get_current_at(const Heard *heard, const char *control, double time_s)
{
  double current = FIRST_CURRENT;

  for (guint i = 0; i < heard->packets->len; i++) {
    const MyakuPacket *packet = heard->packets->pdata[i];

    if (packet->kind == MYAKU_PACKET_CONTROL && g_str_equal(packet->name, control) &&
        packet->time_s <= time_s)
      current = packet->value;
  }
  return current;
}

/* No sample is missing. Light is that of the current which the sketch says was in force. */
static double
check_channel(const Heard *heard, MyakuRole role, const char *control, double counts_per_step)
{
  guint number = myaku_setup_find_role(heard->setup, role);
  const MyakuChannel *channel = &heard->setup->channels[number];
  gint64 next = 0;
  double highest = 0;

  for (guint i = 0; i < heard->packets->len; i++) {
    const MyakuPacket *packet = heard->packets->pdata[i];

    if (packet->kind != MYAKU_PACKET_SAMPLES || packet->samples.channel != number)
      continue;
    g_assert_cmpint(packet->samples.index, ==, next);
    for (gsize k = 0; k < packet->samples.count; k++, next++) {
      double value = myaku_channel_physical(channel, packet->samples.values[k]);

      highest = fmax(highest, value);
      if (control)
        g_assert_cmpfloat_with_epsilon(
            value / get_current_at(heard, control, myaku_channel_time_s(channel, next)) /
                counts_per_step,
            0.99, 0.015);
    }
  }
  g_assert_cmpfloat(myaku_channel_time_s(channel, next), >, MEASURED_S - 0.2);
  return highest;
}

static void
check_results(const MyakuResults *results, const Board *board)
{
  const MyakuGainDetail *gain = myaku_results_get_detail(results, &myaku_gain_stage);
  const MyakuMeasure *measures = results->measures.of;

  g_assert_cmpint(gain->state, ==, MYAKU_GAIN_HOLDING);
  g_assert_cmpint(gain->zone, ==, MYAKU_ZONE_BAND);
  g_assert_cmpint(gain->leds[0], ==, board->chip.registers[CHIP_IR_CURRENT]);
  g_assert_cmpint(gain->leds[0], >, 2 * FIRST_CURRENT);
  g_assert_cmpfloat_with_epsilon(measures[MYAKU_MEASURE_HEART_RATE].value, 60 / BOARD_BEAT_S, 0.3);
  /* By the chip's own clock it would be 1 a minute off. */
  g_assert_cmpfloat_with_epsilon(measures[MYAKU_MEASURE_PULSE_RATE].value, 60 / BOARD_BEAT_S, 0.3);
}

static void
test_gain_loop(void)
{
  g_autoptr(Board) board = board_new();
  g_autoptr(GPtrArray) packets = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_packet_free);
  int terminal = open_terminal();
  g_autofree char *address = g_strconcat("myaku@serial:", ptsname(terminal), NULL);
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_REAL_TIME, NULL);
  g_autoptr(MyakuMonitor) monitor = myaku_monitor_new(sensor);
  Heard heard = {.packets = packets};

  myaku_monitor_set_tap(monitor, &(MyakuMonitorTap){on_described, on_received, &heard});
  myaku_monitor_set_limit(monitor, MEASURED_S);
  myaku_monitor_start(monitor);
  serve(board, terminal, monitor);
  myaku_monitor_stop(monitor);
  close(terminal);

  g_assert_cmpstr(heard.setup->name, ==, "myaku-reference-1");
  g_assert_cmpfloat_with_epsilon(check_channel(&heard, MYAKU_ROLE_ECG, NULL, 0), BOARD_R_WAVE_MV,
                                 0.03);
  check_channel(&heard, MYAKU_ROLE_IR, "led-ir", BOARD_IR_COUNTS);
  check_channel(&heard, MYAKU_ROLE_RED, "led-red", BOARD_RED_COUNTS);
  check_results(myaku_monitor_get_results(monitor), board);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/firmware/commands", test_commands);
  g_test_add_func("/firmware/lead-off", test_lead_off);
  g_test_add_func("/firmware/loose-oximeter", test_loose_oximeter);
  g_test_add_func("/firmware/gain-loop", test_gain_loop);
  return g_test_run();
}
