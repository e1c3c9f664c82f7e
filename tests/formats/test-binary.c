/* WFDB, EDF and BDF, on bytes that were worked out from the formats' definitions. */
#include <math.h>

#include "core/error.h"
#include "formats/capture.h"

#define BYTES(text) text, sizeof(text) - 1
#define EDF_SAMPLES 4
#define EDF_NOTE_BYTES 60

static char *
write_record(const char *header, const char *bytes, gsize size)
{
  g_free(myaku_test_write_file("r.dat", bytes, (gssize)size));
  return myaku_test_write_file("r.hea", header, -1);
}

static void
assert_values(const Capture *capture, guint channel, const double *expected, guint count)
{
  g_assert_cmpuint(capture_count(capture, channel), ==, count);
  for (guint i = 0; i < count; i++) {
    if (isnan(expected[i]))
      g_assert_true(isnan(capture_value(capture, channel, i)));
    else
      g_assert_cmpfloat_with_epsilon(capture_value(capture, channel, i), expected[i], 1e-9);
  }
}

#define ASSERT_VALUES(capture, channel, ...)                                                       \
  assert_values(capture, channel, (const double[]){__VA_ARGS__},                                   \
                sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

static void
test_wfdb_formats(void)
{
  static const struct {
    const char *format;
    const char *bytes;
    gsize size;
  } cases[] = {
      {"8", BYTES("\x00\xF9\x66")},
      {"16", BYTES("\x05\x00\xFE\xFF\x64\x00")},
      {"16+3", BYTES("abc\x05\x00\xFE\xFF\x64\x00")},
      {"24", BYTES("\x05\0\0\xFE\xFF\xFF\x64\0\0")},
      {"32", BYTES("\x05\0\0\0\xFE\xFF\xFF\xFF\x64\0\0\0")},
      {"61", BYTES("\x00\x05\xFF\xFE\x00\x64")},
      {"80", BYTES("\x85\x7E\xE4")},
      {"160", BYTES("\x05\x80\xFE\x7F\x64\x80")},
      {"212", BYTES("\x05\xF0\xFE\x64\x00")},
      {"310", BYTES("\x0A\x20\xFC\x1F")},
      {"311", BYTES("\x05\xF8\x4F\x06")},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *header = g_strdup_printf(
        "# first\r\nr 1 100 3\nr.dat %s 10(1)/mV 12 0 5 103 0 II\r\n", cases[i].format);
    g_autofree char *path = write_record(header, cases[i].bytes, cases[i].size);
    g_autoptr(Capture) capture = capture_file(path, NULL);

    ASSERT_VALUES(capture, 0, 0.4, -0.3, 9.9);
    g_assert_cmpstr(capture->warnings, ==, "");
  }
}

static void
test_wfdb_frames(void)
{
  g_autofree char *path = write_record(
      "r 2 50 3 10:20:30 21/11/2024\nr.dat 80x2 1 8 0\nr.dat 80:1 1/NU 8 0 0 0 0 PLETH\n",
      BYTES("\x81\x82\x90\x00\x84\x91\x85\x86\x92"));
  g_autoptr(Capture) capture = capture_file(path, NULL);
  g_autoptr(GDateTime) start = g_date_time_new_local(2024, 11, 21, 10, 20, 30);

  g_assert_cmpfloat(capture->setup->channels[0].rate_hz, ==, 100);
  g_assert_cmpint(capture->setup->channels[0].role, ==, MYAKU_ROLE_ECG);
  ASSERT_VALUES(capture, 0, 1, 2, NAN, 4, 5, 6);
  ASSERT_VALUES(capture, 1, 17, 18);
  g_assert_cmpint(myaku_file_get_start_unix_s(capture->source), ==, g_date_time_to_unix(start));
}

static void
test_wfdb_segments(void)
{
  g_autofree char *first =
      write_record("r 1 10 2\nr.dat 80 2/mV 8 0 0 6 0 II\n", BYTES("\x82\x84"));
  g_autofree char *second =
      myaku_test_write_file("s.hea", "s 1 10 2\nr.dat 80 1/mV 8 0 0 6 0 II\n", -1);
  g_autofree char *path = myaku_test_write_file("m.hea", "m/3 1 10 5\nr 2\n~ 1\ns 2\n", -1);
  g_autoptr(Capture) capture = capture_file(path, NULL);

  ASSERT_VALUES(capture, 0, 1, 2, NAN, 2, 4);
}

static void
test_wfdb_annotations(void)
{
  g_autofree char *header = write_record("r 1 100\nr.dat 80\n", BYTES("\x80\x80"));
  /* A rhythm label at 1; beats at 10 and 90; a ventricular one after a skip of 70. */
  g_autofree char *path = myaku_test_write_file(
      "r.atr", BYTES("\x01\x70\x05\xFC(AFIB\0\x09\x04\x50\x04\0\xEC\0\0\x46\0\0\x14\0\0"));
  g_autoptr(Capture) signals = capture_file(header, NULL);
  g_autoptr(Capture) beats = capture_file(path, NULL);

  g_assert_cmpstr(capture_other(signals, 0)->text, ==, "AFIB");
  g_assert_cmpuint(beats->others->len, ==, 2);
  g_assert_cmpfloat(capture_other(beats, 0)->value, ==, 800);
  g_assert_null(capture_other(beats, 0)->name);
  g_assert_cmpfloat(capture_other(beats, 1)->value, ==, 700);
  g_assert_cmpstr(capture_other(beats, 1)->name, ==, MYAKU_DOUBTFUL);
}

static void
test_wfdb_flaws(void)
{
  static const struct {
    const char *header;
    const char *warning;
  } readable[] = {
      {"r 1 10 2\nr.dat 80 1 8 0 0 4 0 II\n", "checksum"},
      {"r 1 10 999999999\nr.dat 80 1 8 0 0 3 0 II\n", "cut off"},
      {"r 2 10 2\nlost.dat 16 1 8 0 0 3 0 V\nr.dat 80 1 8 0 0 3 0 II\n", "lost.dat"},
  };
  static const struct {
    const char *header;
    int code;
    const char *words;
  } refused[] = {
      {"r 1 10 2\nlost.dat 16\n", MYAKU_ERROR_NOT_FOUND, "lost.dat"},
      {"r 2 10 2\nr.dat 80\n", MYAKU_ERROR_DAMAGED, "cut off"},
      {"r 1 10 2\nr.dat 508\n", MYAKU_ERROR_UNSUPPORTED, "508"},
      {"r 9999 10 2\n", MYAKU_ERROR_UNSUPPORTED, "512 channels"},
      {"r 1 1e9 2\nr.dat 80\n", MYAKU_ERROR_UNSUPPORTED, "limit"},
      {"Dear doctor\n", MYAKU_ERROR_DAMAGED, "WFDB header"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(readable); i++) {
    g_autofree char *path = write_record(readable[i].header, BYTES("\x81\x82"));
    g_autoptr(Capture) capture = capture_file(path, NULL);

    ASSERT_VALUES(capture, 0, 1, 2);
    assert_has(capture->warnings, readable[i].warning);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
    g_autofree char *path = write_record(refused[i].header, BYTES("\x81\x82"));

    assert_refused(path, NULL, refused[i].code, refused[i].words);
  }
}

static void
test_wfdb_real_record(void)
{
  static const double first_values[] = {-0.0236, 0.8676, 0.4822};
  g_autofree char *path = myaku_test_data_path("user-files/a103l.hea");
  g_autoptr(Capture) capture = path ? capture_file(path, NULL) : NULL;

  for (guint i = 0; capture && i < G_N_ELEMENTS(first_values); i++)
    g_assert_cmpfloat_with_epsilon(capture_value(capture, i, 0), first_values[i], 5e-5);
}

typedef struct {
  gboolean wide;
  const char *kind;
  const char *recording;
  const char *n_records;
  const char *label;
  const char *digital_max;
  const char *lists[4]; /* each record's annotations; "|" stands for a NUL */
} Edf;

/* One signal at 4 Hz, whose samples count up from -2, at two millivolts a step. */
static GString *
make_edf(Edf edf)
{
  GString *file = g_string_new(edf.wide ? "\377BIOSEMI" : "0       ");
  guint width = edf.wide ? 3 : 2;

  g_string_append_printf(file, "%-80s%-80s21.11.2410.20.30%-8d%-44s%-8s%-8d%-4d", "X X X X",
                         edf.recording ? edf.recording : "", 768, edf.kind, edf.n_records, 1, 2);
  g_string_append_printf(file, "%-16s%-16s%160s%-16s", edf.label ? edf.label : "ECG II",
                         "EDF Annotations", "", "mV");
  g_string_append_printf(file, "%-8d%-8d%-8d%-8d%-8d%-8d%-8s%-8d%160s%-8d%-8u%64s", -200, -1, 200,
                         1, -100, -32768, edf.digital_max ? edf.digital_max : "100", 32767, "",
                         EDF_SAMPLES, EDF_NOTE_BYTES / width, "");
  for (int record = 0; edf.lists[record]; record++) {
    char notes[EDF_NOTE_BYTES] = {0};

    for (int i = 0; i < EDF_SAMPLES; i++) {
      gint32 sample = GINT32_TO_LE(record * EDF_SAMPLES + i - 2);

      g_string_append_len(file, (const char *)&sample, width);
    }
    g_strlcpy(notes, edf.lists[record], sizeof notes);
    g_string_append_len(file, g_strdelimit(notes, "|", '\0'), sizeof notes);
  }
  return file;
}

static char *
write_edf(Edf edf, gsize n_cut)
{
  g_autoptr(GString) file = make_edf(edf);

  return myaku_test_write_file("r.edf", file->str, (gssize)(file->len - n_cut));
}

static Capture *
capture_edf(Edf edf, gsize n_cut)
{
  g_autofree char *path = write_edf(edf, n_cut);

  return capture_file(path, NULL);
}

static void
test_edf_continuous(void)
{
  for (gboolean wide = FALSE; wide <= TRUE; wide++) {
    g_autoptr(Capture) capture = capture_edf(
        (Edf){wide, "EDF+C", "Startdate X X X Simulated", "2",
              .lists = {"+0.5\24\24|+1\24咳\24",
                        "+1.5\24\24|+0.75\0250.5\24Gap\24|+2.25\0250.25\24Gap ECG II\24"}},
        0);

    ASSERT_VALUES(capture, 0, -4, NAN, NAN, 2, 4, 6, 8);
    g_assert_cmpfloat(myaku_source_get_duration_s(capture->source), ==, 1.75);
    g_assert_cmpint(capture->setup->origin, ==, MYAKU_ORIGIN_SIMULATED);
    g_assert_cmpuint(capture->others->len, ==, 1);
    g_assert_cmpstr(capture_other(capture, 0)->text, ==, "咳");
    g_assert_cmpfloat(capture_other(capture, 0)->time_s, ==, 0.5);
  }
}

static void
test_edf_discontinuous(void)
{
  g_autoptr(Capture) capture = capture_edf(
      (Edf){FALSE, "EDF+D", .n_records = "3", .lists = {"+0\24\24", "+1.5\24\24", "+2.5\24\24"}},
      0);

  ASSERT_VALUES(capture, 0, -4, -2, 0, 2, NAN, NAN, 4, 6, 8, 10, 12, 14, 16, 18);
  g_assert_cmpint(capture->setup->origin, ==, MYAKU_ORIGIN_FILE);
}

static void
test_edf_flaws(void)
{
  Edf edf = {FALSE, "EDF+C", .n_records = "2", .lists = {"+0\24\24", "+1\24\24"}};
  g_autoptr(Capture) cut = capture_edf(edf, 1);
  g_autofree char *path = write_edf(edf, 100);

  ASSERT_VALUES(cut, 0, -4, -2, 0, 2);
  assert_has(cut->warnings, "cut off");
  assert_refused(path, NULL, MYAKU_ERROR_DAMAGED, "less than one");
  g_free(write_edf(edf, 400));
  assert_refused(path, NULL, MYAKU_ERROR_DAMAGED, "within its header");

  edf.n_records = "1";

  g_autoptr(Capture) longer = capture_edf(edf, 0);

  assert_has(longer->warnings, "more than its header states");
  edf.n_records = "-1";
  edf.digital_max = "-100";

  g_autoptr(Capture) unclosed = capture_edf(edf, 0);

  ASSERT_VALUES(unclosed, 0, -2, -1, 0, 1, 2, 3, 4, 5);
  assert_has(unclosed->warnings, "never closed");
  assert_has(unclosed->warnings, "no valid scale");
}

static void
test_choosing_a_channel(void)
{
  g_autofree char *path =
      write_edf((Edf){FALSE, "", .n_records = "1", .label = "Chest", .lists = {"+0\24\24"}}, 0);
  MyakuOpenOptions options = {.channel = "chest"};

  assert_refused(path, NULL, MYAKU_ERROR_UNSUPPORTED, "no heart signal");
  assert_refused(path, &(MyakuOpenOptions){.channel = "II"}, MYAKU_ERROR_NOT_FOUND, "Chest");
  assert_refused(path, &options, MYAKU_ERROR_AMBIGUOUS, "--signal");
  options.unlabelled_role = MYAKU_ROLE_ECG;

  g_autoptr(Capture) capture = capture_file(path, &options);

  g_assert_cmpint(capture->setup->channels[0].role, ==, MYAKU_ROLE_ECG);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/wfdb/formats", test_wfdb_formats);
  g_test_add_func("/wfdb/frames", test_wfdb_frames);
  g_test_add_func("/wfdb/segments", test_wfdb_segments);
  g_test_add_func("/wfdb/annotations", test_wfdb_annotations);
  g_test_add_func("/wfdb/flaws", test_wfdb_flaws);
  g_test_add_func("/wfdb/real-record", test_wfdb_real_record);
  g_test_add_func("/edf/continuous", test_edf_continuous);
  g_test_add_func("/edf/discontinuous", test_edf_discontinuous);
  g_test_add_func("/edf/flaws", test_edf_flaws);
  g_test_add_func("/edf/choosing-a-channel", test_choosing_a_channel);
  return g_test_run();
}
