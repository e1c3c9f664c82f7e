/* The decoders as pure functions: documented bytes, any split, and recovery from junk. */
#include "sensors/frames.h"
#include "sensors/tape.h"
#include "support/support.h"

#define N_SEEDS 40
#define N_FRAMES 24
/* The longest line of any protocol, and a little more. */
#define MAX_PENDING 600

typedef struct {
  const char *driver;
  const char *input; /* hex, with "|" between notifications; or text, if it holds a line feed */
  const char *meaning;
} Example;

/* The bytes are the vendors' and those logged from real devices, where such were published. */
static const Example examples[] = {
    {"myaku",
     "SENSOR 1 wrist-01*2F31\nCHANNEL 0 ecg 250 0 1023 mV 0.0029*A0FC\r\n"
     "CHANNEL 1 ppg 125 0 4095 count 1*DEB1\nCONTROL led 1 255 50*6673\nREADY*B22D\n"
     "D 0 0 512 514 511 509*B5F1\nD 1 0 2011 2018*D6D5\nD 1 0 2011 2019*d6d5\n"
     "VALUE led 120 2048*0EFC",
     "ecg 512 514 511 509; ppg 2011 2019; led 120"},

    {"berrymed", "86 31 07 48 62 C7 5B 4D 0C 5F", "ppg 49 91; pulse_rate 72 140; spo2 98 95"},
    {"berrymed", "90 00 50 7F 7F", "probe-off 1"},
    {"berrymed", "86 00 40 7F 7F 86 11 22 13 62", "ppg 17"},

    {"contec", "85 32 06 48 62", "ppg 50; pulse_rate 72; spo2 98"},
    {"contec", "01 E0 84 93 92 BC E3 FF FF 0C 80 01 E0 C4 C4 98 BC E3 FF FF",
     "ppg 19 68; pulse_rate 60 60; spo2 99 99"},
    {"contec", "01 E1 84 C0 90 80 80 FF FF", "probe-off 1"},
    {"contec", "0C 80 02 80 80 B5 B0 C4 A8 C1 A9", ""},
    {"contec", "01 88 84 93 82 8C E3 A2 81",
     "ppg 19; pulse_rate 140; spo2 99; perfusion_index 2.9"},

    {"bitalino", "EC 36 33", "ecg 443"},
    {"bitalino", "52 EE 36 3C", "ecg 443; other 594"},
    {"bitalino", "00 E7 52 EE 36 37", "ecg 443; other 594; other 924"},
    {"bitalino", "D0 35 E7 52 EE 36 31", "ecg 443; other 594; other 924; other 861"},
    {"bitalino", "80 DA 35 E7 52 EE 36 36", "ecg 443; other 594; other 924; other 861; other 42"},
    {"bitalino", "A5 DA 35 E7 52 EE 36 37",
     "ecg 443; other 594; other 924; other 861; other 42; other 37"},
    {"bitalino", "41 54 42 49 54 61 6C 69 6E 6F 5F 76 35 2E 32 0A EC 36 33", "ecg 443"},
    {"bitalino", "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 64 C4", ""},

    {"healthypi",
     "0A FA 14 00 02 9C FF 0A 00 A0 86 01 00 80 38 01 00 42 0E 10 62 48 50 78 00 00 0B",
     "ecg -100; respiration 10; red 80000; ir 100000; temperature 36.5; spo2 98; "
     "respiration_rate 16; heart_rate 72"},
    {"healthypi",
     "0A FA 14 00 02 00 00 0A 00 A0 86 01 00 80 38 01 00 00 00 00 00 00 50 78 01 00 0B",
     "respiration 10; red 80000; ir 100000; lead-off 1"},
    {"healthypi",
     "0A FA 16 00 02 00 9C FF FF 0A 00 00 00 00 B8 0B 00 00 A0 0F 00 00 42 0E 62 48 10 00 0B",
     "ecg -25600; respiration 10; red 3000; ir 4000; temperature 36.5; spo2 98; heart_rate 72; "
     "respiration_rate 16"},
    {"healthypi", "0A FA 13 00 04 01 00 02 00 03 00 04 00 05 00 06 00 07 00 FF FF 62 0E 0E 00 0B",
     "red 1 2 3 4 5 6 7 -1"},

    {"lines", "Initializing...\r\n R[1234] IR[5678] G[90]\r\n", "red 1234; ir 5678; other 90"},
    {"lines", "temperatureC=25.0625 temperatureF=77.1125\r\n", ""},
    {"lines", "MAX30105 was not found. Wait 5 seconds.\r\n5678\r\n", "ir 5678"},
    {"lines", "IR=5678, BPM=72.29, Avg BPM=71\r\nIR=900, BPM=72.29, Avg BPM=71 No finger?\r\n",
     "ir 5678 900; pulse_rate 71; probe-off 1"},
    {"lines",
     "red=1234, ir=5678\r\nred=1, ir=2, HR=72, HRvalid=1, SPO2=98, SPO2Valid=1\r\n"
     "red=3, ir=4, HR=150, HRvalid=0, SPO2=-999, SPO2Valid=0\r\n",
     "red 1234 1 3; ir 5678 2 4; pulse_rate 72; spo2 98"},
    {"lines", "512\r\n!\r\n1023\r\n", "ecg 512 1023; lead-off 1"},
    {"lines", "Signal 512\r\n", "ppg 512"},
    {"lines", "72,833,512\r\n", "ppg 512; pulse_rate 72"},
    {"lines", "S512\r\nB72\r\nQ833\r\n", "ppg 512; pulse_rate 72; intervals 833"},
    {"lines", "ppg\tecg\n1\t-2\necg:3,ppg:4\n", "ecg -2 3; ppg 1 4"},

    {"polar",
     "0F 05 00 00|F0 01 00 00 00 00 01 82 00 01 01 0E 00|F0 02 00 00 00 00|"
     "00 EA 1C AC CC 99 43 52 08 00 68 00 00 58 00 00 46 00 00 3D 00 00 32 00 00 26 00 00 16 00 00 "
     "04 00 00",
     "ecg 104 88 70 61 50 38 22 4"},
    {"polar",
     "F0 02 01 00 00 05 01 00 00 80 3F|"
     "01 0E 1E 98 BE EA 36 ED 0A 80 3B 5E 06 06 64 05 BA C3 05 94 0C 00 08 02 F9 75 42 CA 37 6D 70 "
     "3A 0A 02 29 48 F0 80 F5 24 14 BF FB 06",
     "ppg 417339 417332 417387 417428 417464; ppg 353286 353403 353512 353530 353471; "
     "ppg 377786 377852 377964 377979 377910; ambient 3220 3166 3224 3182 3209"},
    {"polar", "01 0E 1E 98 BE EA 36 ED 0A 00 01 00 00 02 00 00 FF FF FF 04 00 00",
     "ppg 1; ppg 2; ppg -1; ambient 4"},
    {"polar", "01 0E 1E 98 BE EA 36 ED 0A 80 3B 5E 06 06 64 05 BA C3 05 94 0C 00 08 02 F9|01 00",
     ""},

    {"heart-rate", "10 48 2C 03|10 49 5E 03 96 03|16 4D 16 03",
     "intervals 793 841.8 896.5 771.5; heart_rate 72 73 77"},
    {"heart-rate", "04 FF", "lead-off 1"},
    {"heart-rate", "17 01 01|00 00", ""},
    {"heart-rate", "F9 2C 01 10 00 00 01", "intervals 250; heart_rate 300"},

    {"oximeter", "00 62 00 48 00|10 D4 F3 48 00 19 F0",
     "spo2 98 98; pulse_rate 72 72; perfusion_index 2.5"},
    {"oximeter", "01 61 00 3C 00 E8 07 06 0F 11 11 1B", "spo2 97; pulse_rate 60"},
    {"oximeter", "00 FF 07 00 08|04 62 00 48 00 00 80|02 62 00 48 00 00 02", ""},
    {"oximeter", "08 62 00 48 00 00 08 00", "probe-off 1"},

    {"cuff", "DE F6 F4 16 F3 FF 07 E4 07 01 14 08 2B 00 B2 F2 01 80 00",
     "cuff 127/79 mean 0 pulse 69 at 2020-01-20 08:43:00 user 1"},
    {"cuff", "16 7C 00 56 00 61 00 E8 07 06 0F 11 11 1B 33 00 00 00",
     "cuff 124/86 mean 97 pulse 51 at 2024-06-15 17:17:27"},
    {"cuff", "15 BD F0 0B 00 9F F0 3C 00 12 00", "cuff 141.8/82.51 mean 119.3 pulse 60 loose"},
    {"cuff", "56 6A 00 47 00 00 00 EA 07 08 0B 12 1F 00 00 3F 00 00 00",
     "cuff 106/71 mean 0 pulse 63 at 2026-08-11 18:31:00 user 0"},
    {"cuff", "56 76 00 50 00 00 00 EA 07 08 0B 14 1B 00 00 3C 00 00 04",
     "cuff 118/80 mean 0 pulse 60 at 2026-08-11 20:27:00 user 0 irregular"},
    {"cuff", "00 FF 07 FF 07 FF 07|00 50 00 78 00 00 00|16 7C 00 56 00", ""},
};

static void
assert_meaning(Tape *tape, const Example *example)
{
  myaku_decoder_finish(tape->decoder);

  g_autofree char *meaning = tape_summarise(tape);

  g_assert_cmpstr(meaning, ==, example->meaning);
}

static void
check_stream(const Example *example)
{
  g_autoptr(GByteArray) bytes =
      strchr(example->input, '\n')
          ? g_byte_array_new_take((guint8 *)g_strdup(example->input), strlen(example->input))
          : bytes_from_hex(example->input);

  for (gsize size = 1; size <= bytes->len; size++) {
    g_autoptr(Tape) tape = tape_new_capture(example->driver);

    for (gsize at = 0; at < bytes->len; at += size)
      tape_feed(tape, bytes->data + at, MIN(size, bytes->len - at), 0);
    assert_meaning(tape, example);
  }
}

static void
check_notifications(const Example *example)
{
  g_autoptr(Tape) tape = tape_new_capture(example->driver);
  g_auto(GStrv) notifications = g_strsplit(example->input, "|", -1);

  for (char **hex = notifications; *hex; hex++)
    tape_feed_hex(tape, *hex, 0);
  assert_meaning(tape, example);
}

static void
test_examples(gconstpointer driver)
{
  guint count = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
    if (myaku_driver_find(examples[i].driver, NULL) != driver)
      continue;
    count++;
    if (myaku_driver_takes_streams(driver))
      check_stream(&examples[i]);
    else
      check_notifications(&examples[i]);
  }
  g_assert_cmpuint(count, >, 0);
}

static void
feed_in_pieces(Tape *tape, const GByteArray *bytes, GRand *random)
{
  for (gsize at = 0, size; at < bytes->len; at += size) {
    size = g_rand_int_range(random, 1, 64);
    size = MIN(size, bytes->len - at);
    tape_feed(tape, bytes->data + at, size, 1);
    g_assert_cmpuint(tape->decoder->pending->len, <=, MAX_PENDING);
  }
}

static void
add_junk(GByteArray *bytes, GRand *random, guint size)
{
  for (guint i = 0; i < size; i++)
    g_byte_array_append(bytes, &(guint8){g_rand_int(random)}, 1);
}

typedef struct {
  const char *name;
  const char *driver;
  FrameFunc frame;
  const char *options;
  guint n_forfeit; /* good frames that the junk may take with it */
} Stream;

static const Stream streams[] = {
    {"myaku", "myaku", frames_myaku},
    {"lines", "lines", frames_lines, "rate=100", 1},
    {"healthypi-4", "healthypi", frames_healthypi_4},
    {"healthypi-5", "healthypi", frames_healthypi_5},
    {"bitalino", "bitalino", frames_bitalino, NULL, 1},
    {"berrymed", "berrymed", frames_bci},
    {"contec-old", "contec", frames_bci},
    {"contec-new", "contec", frames_contec},
};

static Tape *
start_stream(const Stream *stream)
{
  Tape *tape = tape_new_live(stream->driver, stream->options);

  if (stream->frame == frames_myaku)
    tape_feed_lines(tape, FRAMES_MYAKU_DESCRIPTION "|READY", 0);
  for (guint i = 1; i <= 4; i++)
    myaku_decoder_tick(tape->decoder, i * 0.2);
  return tape;
}

/* Frames, junk in place of some, and frames again: the last must all come out, behind a gap. */
static void
test_stream_junk(gconstpointer data)
{
  const Stream *stream = data;

  for (guint seed = 0; seed < N_SEEDS; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(Tape) tape = start_stream(stream);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    guint resumed = N_FRAMES + 6;

    for (guint i = 0; i < N_FRAMES; i++)
      stream->frame(bytes, i);
    stream->frame(bytes, N_FRAMES + 1);
    g_byte_array_set_size(bytes, bytes->len - 2);
    add_junk(bytes, random, seed % 8 == 0 ? 20000 : g_rand_int_range(random, 8, 200));
    for (guint i = 0; i < N_FRAMES; i++)
      stream->frame(bytes, resumed + i);
    feed_in_pieces(tape, bytes, random);

    guint count = tape_count(tape, 0);

    for (guint i = 0; i < N_FRAMES; i++)
      g_assert_cmpint(tape_value(tape, 0, i), ==, frames_value(i));
    for (guint i = stream->n_forfeit; i < N_FRAMES; i++)
      g_assert_cmpint(tape_value(tape, 0, count - N_FRAMES + i), ==, frames_value(resumed + i));
    /* Without a checksum, junk can complete the cut frame, or add one at either end. */
    g_assert_cmpuint(count, <=, 2 * N_FRAMES + (stream->frame == frames_myaku ? 0 : 3));
    g_assert_cmpuint(tape_count_gaps(tape, 0), >, 0);
    g_assert_cmpuint(tape->decoder->counts.errors, >, 0);
  }
}

static void
test_endless_line(void)
{
  g_autofree char *filler = g_strnfill(100000, '7');
  const char *const drivers[] = {"myaku", "lines"};

  for (gsize i = 0; i < G_N_ELEMENTS(drivers); i++) {
    g_autoptr(Tape) tape = tape_new_capture(drivers[i]);

    tape_feed(tape, filler, strlen(filler), 0);
    g_assert_cmpuint(tape->decoder->pending->len, <=, MAX_PENDING);
    tape_feed(tape, "\n", 1, 0);
    g_assert_cmpuint(tape->decoder->counts.errors, ==, 1);
  }
}

/* A notification stands alone, so whatever came before, a good one gives what it gives at first. */
static void
test_notification_junk(gconstpointer driver)
{
  const Example *example = examples;

  while (myaku_driver_find(example->driver, NULL) != driver)
    example++;
  for (guint seed = 0; seed < N_SEEDS; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(Tape) tape = tape_new_capture(example->driver);
    g_auto(GStrv) notifications = g_strsplit(example->input, "|", -1);

    for (guint i = 0; i < 200; i++) {
      g_autoptr(GByteArray) junk = g_byte_array_new();

      add_junk(junk, random, g_rand_int_range(random, 1, 40));
      tape_feed(tape, junk->data, junk->len, 0);
    }
    g_assert_cmpuint(tape->decoder->pending->len, ==, 0);
    g_ptr_array_set_size(tape->others, 0);
    for (guint i = 0; i < MYAKU_MAX_CHANNELS; i++)
      g_array_set_size(tape->values[i], 0);
    for (char **hex = notifications; *hex; hex++)
      tape_feed_hex(tape, *hex, 0);
    assert_meaning(tape, example);
  }
}

static void
test_noise_is_no_oximeter(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GByteArray) noise = g_byte_array_new();
  g_autoptr(Tape) tape = tape_new_live("berrymed", NULL);

  add_junk(noise, random, 50000);
  feed_in_pieces(tape, noise, random);
  g_assert_null(tape->setup);
}

static void
add_test(const char *group, const char *name, gconstpointer data, GTestDataFunc test)
{
  g_autofree char *path = g_strconcat("/decoders/", group, "/", name, NULL);

  g_test_add_data_func(path, data, test);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++) {
    add_test("examples", (*driver)->name, *driver, test_examples);
    if (!myaku_driver_takes_streams(*driver))
      add_test("junk", (*driver)->name, *driver, test_notification_junk);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(streams); i++)
    add_test("junk", streams[i].name, &streams[i], test_stream_junk);
  g_test_add_func("/decoders/junk/endless-line", test_endless_line);
  g_test_add_func("/decoders/junk/is-no-oximeter", test_noise_is_no_oximeter);
  return g_test_run();
}
