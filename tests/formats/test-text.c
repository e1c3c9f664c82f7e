/* One waveform and one interval list, saved in the many ways that people and programs do. */
#include <math.h>

#include "core/error.h"
#include "formats/capture.h"

#define RATE_HZ 125
#define N_ROWS 1300
#define N_INTERVALS 60
#define BEAT_ROWS 100
/* Ten seconds of rows cross midnight from here. */
#define FIRST_CLOCK_MS (86400000 - 5000)

/* In a row, names in braces stand for the sample's time or value. */
typedef struct {
  const char *head;
  const char *row;
  const char *tail;
  const char *encoding;
  double given_rate_hz;
} Form;

static int
get_microvolts(int row)
{
  double phase = row % BEAT_ROWS;

  return (int)(1200 * exp(-pow((phase - 20) / 2, 2)) + 200 * exp(-pow((phase - 50) / 8, 2))) - 50 +
         row % 3;
}

static int
get_interval_ms(int row)
{
  return 930 + row * 37 % 130;
}

/* The same with a decimal comma where the name ends in one. */
static void
fill_in(GString *text, const char *name, const char *format, double value)
{
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  g_autofree char *with_point = g_strdup_printf("{%s}", name);
  g_autofree char *with_comma = g_strdup_printf("{%s,}", name);

  if (!strstr(text->str, name))
    return;
  g_string_replace(text, with_point, g_ascii_formatd(number, sizeof number, format, value), 0);
  g_string_replace(text, with_comma, g_strdelimit(number, ".", ','), 0);
}

static void
fill_in_clock(GString *text, const char *name, int time_ms)
{
  int ms = (FIRST_CLOCK_MS + time_ms) % 86400000;
  g_autofree char *clock = g_strdup_printf("%02d:%02d:%02d.%03d", ms / 3600000, ms / 60000 % 60,
                                           ms / 1000 % 60, ms % 1000);

  g_string_replace(text, name, clock, 0);
}

static void
fill_in_sample(GString *text, int row)
{
  int time_ms = row * 1000 / RATE_HZ;

  fill_in(text, "row", "%.0f", row);
  fill_in(text, "s", "%.3f", time_ms / 1000.0);
  fill_in(text, "coarse-s", "%.2f", time_ms / 1000.0);
  fill_in(text, "ms", "%.0f", time_ms);
  fill_in(text, "jittery-ms", "%.0f", time_ms + row * row % 7);
  fill_in(text, "ns", "%.0f", 6e17 + time_ms * 1e6);
  fill_in(text, "mV", "%.3f", get_microvolts(row) / 1000.0);
  fill_in(text, "exponent-mV", "%.18e", get_microvolts(row) / 1000.0);
  fill_in_clock(text, "{clock}", time_ms);
  fill_in_clock(text, "{packet-clock}", time_ms / 400 * 400);
}

static void
fill_in_interval(GString *text, int row)
{
  int end_ms = 0;

  for (int i = 0; i <= row; i++)
    end_ms += get_interval_ms(i);
  fill_in(text, "row", "%.0f", row + 1);
  fill_in(text, "ms", "%.0f", get_interval_ms(row));
  fill_in(text, "s", "%.3f", get_interval_ms(row) / 1000.0);
  fill_in(text, "grouped", get_interval_ms(row) < 1000 ? "%.0f" : "%.3f",
          get_interval_ms(row) / (get_interval_ms(row) < 1000 ? 1 : 1000.0));
  fill_in(text, "ticks", "%.4f", get_interval_ms(row) * 1.024);
  fill_in(text, "end", "%.3f", end_ms / 1000.0);
  fill_in_clock(text, "{clock}", end_ms / 1000 * 1000);
}

static char *
write_form(const Form *form, void (*fill_in_row)(GString *text, int row), int n_rows)
{
  g_autoptr(GString) text = g_string_new(form->head);
  gsize size;

  g_test_message("%s%s", form->head, form->row);
  for (int i = 0; i < n_rows; i++) {
    g_autoptr(GString) row = g_string_new(form->row);

    fill_in_row(row, i);
    g_string_append(text, row->str);
  }
  g_string_append(text, form->tail ? form->tail : "");

  g_autofree char *bytes = g_convert(text->str, -1, form->encoding ? form->encoding : "UTF-8",
                                     "UTF-8", NULL, &size, NULL);

  return myaku_test_write_file("table.csv", bytes, (gssize)size);
}

static void
test_waveform_forms(void)
{
  static const Form forms[] = {
      {"Time [s], RESP, II\n", "{coarse-s},0.5,{mV}\n"},
      {"\uFEFFsep=;\r\nZeit (s);EKG (mV);\r\n", "{s,};{mV,};\r\n", ";;\r\n;;\r\n"},
      {"\"time\",\"ecg\"\r", "\"{s,}\",\"{mV,}\"\r"},
      {"時間[ミリ秒]\t心電図\n", "{ms}\t{mV}\n", .encoding = "UTF-16"},
      {"time\tecg\n", "{ms}\t{mV}\n", .encoding = "UTF-16BE"},
      {"測定データ\n\n経過時間(秒),心電(mV)\n", "{s},{mV}\n", .encoding = "CP932"},
      {"Größe;180\nZeit;Ableitung II\ns;mV\n", "{s,};{mV,}\n", "Summe;12,5\n", "CP1252"},
      {"ECG,quality,time\n-,-,ms\n", "{mV},good,{ms}\n"},
      {"```csv\nmillis|ecgValue\n", "{jittery-ms}|{mV}\n", "```\n"},
      {"Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n",
       "2024-01-01T{packet-clock};{ns};{ms};{mV}\n"},
      {"Phone timestamp;sensor timestamp [ns];ecg [uV]\n",
       "2024-01-01T{packet-clock};6E+17;{mV}\n"},
      {"'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'\n", "'{clock}',{mV}\n"},
      {"Starting…\n", "{clock} -> {mV}\n"},
      {"Time [s]   ECG [mV]\n", "  {s,}   {mV,}\n"},
      {"# t ecg\n", "{s} {exponent-mV}\n"},
      {"time,ecg\n", "{s} s,{mV} mV\n"},
      {"\"time,ecg\"\r\n", "\"{s},{mV}\"\r\n"},
      {"\"time\" \"ecg\"\n", "\"{row}\" {s} {mV}\n"},
      {"Name,Test Person\nSample Rate,125 hertz\n\nLead,Lead I\nUnit,µV\n\n", "{mV}\n"},
      {"Messrate,\"125,000 Hertz\"\n\nAbleitung,Ableitung I\nEinheit,µV\n\n", "{mV,}\n"},
      {"Sample Rate\t125 hertz\nLead\tLead I\nUnit\tµV\n\n", "{mV}\n"},
      {"サンプリング間隔：８ｍｓ\n心電図\n", "{mV}\n"},
      {"Frecuencia de muestreo,\"125,000 hercios\"\n\nDerivación,Derivación I\nUnidad,µV\n\n",
       "{mV,}\n"},
      {"采样率,125赫兹\n\n导联,导联I\n单位,µV\n\n", "{mV}\n"},
      {"8 msec/sample\nECG\n", "{mV}\n"},
      {"'sample interval','II'\n'0.008 sec','mV'\n", "{row},{mV}\n"},
      {"ECG (125 Hz)\n", "{mV}\n"},
      {"1600000000.000000\n125.000000\n", "{mV}\n"},
      {",0\n", "{row},{mV}\n", .given_rate_hz = RATE_HZ},
      {"", "ecg:{mV}, battery=90\n", .given_rate_hz = RATE_HZ},
      {"", "{mV}\t", .given_rate_hz = RATE_HZ},
      {"[", "{mV}, ", "]\n", .given_rate_hz = RATE_HZ},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
    g_autofree char *path = write_form(&forms[i], fill_in_sample, N_ROWS);
    g_autoptr(Capture) capture = capture_file(path, &(MyakuOpenOptions){forms[i].given_rate_hz});
    int ecg = myaku_setup_find_role(capture->setup, MYAKU_ROLE_ECG);

    g_assert_cmpuint(capture_count(capture, ecg), ==, N_ROWS);
    g_assert_cmpfloat(capture->setup->channels[ecg].rate_hz, ==, RATE_HZ);
    for (int row = 0; row < N_ROWS; row++)
      g_assert_cmpfloat_with_epsilon(capture_value(capture, ecg, row), get_microvolts(row) / 1000.0,
                                     1e-8);
  }
}

static void
test_interval_forms(void)
{
  static const Form forms[] = {
      {"", "{ms}\r\n"},
      {"", "{s,}\n"},
      {"", "{grouped}\n"},
      {"", "{grouped,}\n"},
      {"", "{ms} ms\n"},
      {"", "{ms}, "},
      {"", "{row},{ms}\n"},
      {"", "{end} {s}\n"},
      {"# Sampling rate:\tn/a\n# Comment: RR intervals of 1 person\n", "{ms}.000\n"},
      {"[Params]\nInterval=238\n\n[HRData]\n", "{ms}\n"},
      {"Phone timestamp;RR-interval [ms]\n", "2024-01-01T{clock};{ms}\n"},
      {"番号,ＲＲ間隔（ｍｓ）,心拍数\n", "{row},{ms},60\n", .encoding = "CP932"},
      {"0\n", "{end}\n"},
      {"IBI (µs)\n", "{ms}000\n"},
      {"RR (1/1024 s)\n", "{ticks}\n"},
      {"RR\n", "{ms}\n", "\nMean\n995\n"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
    g_autofree char *path = write_form(&forms[i], fill_in_interval, N_INTERVALS);
    g_autoptr(Capture) capture = capture_file(path, NULL);
    double end_s = 0;

    g_assert_cmpuint(capture->others->len, ==, N_INTERVALS);
    for (int row = 0; row < N_INTERVALS; row++) {
      end_s += get_interval_ms(row) / 1000.0;
      g_assert_cmpfloat_with_epsilon(capture_other(capture, row)->value, get_interval_ms(row),
                                     1e-6);
      g_assert_cmpfloat_with_epsilon(capture_other(capture, row)->time_s, end_s, 1e-6);
    }
  }
}

static Capture *
capture_text(const char *text, double rate_hz)
{
  g_autofree char *path = myaku_test_write_file("table.csv", text, -1);

  return capture_file(path, &(MyakuOpenOptions){rate_hz});
}

static void
test_interval_gaps(void)
{
  g_autoptr(Capture) capture = capture_text("time [s],Pulse interval (simulated) [ms],beat\n"
                                            "1,,normal\n1.8,800,normal\n2.4,600,ectopic\n"
                                            "60,,normal\n60.9,900,normal\n61,7,normal\n",
                                            0);

  g_assert_cmpint(capture->setup->intervals, ==, MYAKU_INTERVALS_PULSE);
  g_assert_cmpint(capture->setup->origin, ==, MYAKU_ORIGIN_SIMULATED);
  g_assert_cmpuint(capture->others->len, ==, 3);
  g_assert_cmpstr(capture_other(capture, 1)->name, ==, MYAKU_DOUBTFUL);
  g_assert_cmpfloat_with_epsilon(
      capture_other(capture, 2)->time_s - capture_other(capture, 0)->time_s, 59.1, 1e-6);
  assert_has(capture->warnings, "1 interval lies outside");
}

/* ECG at 250 Hz and light at 100 Hz, a millisecond late, with rows wherever either has a sample. */
static void
test_rates_and_gaps(void)
{
  g_autoptr(GString) text = g_string_new("time [ms],ecg (replayed) [mV],ir [count]\n");

  for (int ms = 0; ms < 8000; ms += ms == 2999 ? 2001 : 1) {
    if (ms % 4 == 0)
      g_string_append_printf(text, "%d,%d,\n", ms, ms);
    if (ms % 10 == 1)
      g_string_append_printf(text, "%d,,%d\n", ms, ms);
  }

  g_autoptr(Capture) capture = capture_text(text->str, 0);

  g_assert_cmpstr(capture->setup->channels[0].name, ==, "ecg");
  for (guint number = 0; number < 2; number++) {
    const MyakuChannel *channel = &capture->setup->channels[number];

    g_assert_cmpfloat(channel->rate_hz, ==, number == 0 ? 250 : 100);
    g_assert_cmpuint(capture_count(capture, number), ==, 8 * channel->rate_hz);
    for (guint i = 0; i < capture_count(capture, number); i++) {
      double ms = round(myaku_channel_time_s(channel, i) * 1000);

      g_assert_true(ms >= 3000 && ms < 5000 ? isnan(capture_value(capture, number, i))
                                            : capture_value(capture, number, i) == ms);
    }
  }
}

static void
test_odd_cells(void)
{
  static const double expected[] = {1, NAN, 3, NAN, -5, NAN, -7, 8, -9, NAN, 11, 1200, 13, 14};
  g_autoptr(Capture) capture = capture_text(
      "ecg;ppg;V5\n1;1;ERR\nNaN;2;ERR\n3;3;ERR\n\n#DIV/0!;4;ERR\n−5;5;ERR\noops;6;ERR\n(7);7;ERR\n"
      "８;8;ERR\n9-;9;ERR\n;10;ERR\n+11;11;ERR\n1 200;12;ERR\n13;13;ERR\n14;14;ERR\n15",
      100);

  g_assert_cmpuint(capture_count(capture, 0), ==, G_N_ELEMENTS(expected));
  for (guint i = 0; i < G_N_ELEMENTS(expected); i++) {
    g_assert_true(isnan(expected[i]) ? isnan(capture_value(capture, 0, i))
                                     : capture_value(capture, 0, i) == expected[i]);
    g_assert_cmpfloat(capture_value(capture, 1, i), ==, i + 1);
  }
  assert_has(capture->warnings, "(line 8)");
  assert_has(capture->warnings, "“V5” has no values");
  assert_has(capture->warnings, "cut off");
}

static void
test_damaged_first_rows(void)
{
  static const struct {
    Form form;
    const char *warning;
  } cases[] = {
      {{"time,ecg\n0,oops\n", "{s},{mV}\n"}, "left out (line 2)"},
      {{"time,ecg\noops,1\n", "{s},{mV}\n"}, "left out (line 2)"},
      {{"time,ecg\nerr,err\n", "{s},{mV}\n"}, "left out (line 2)"},
      {{"time,ecg\ns,mV\n0,oops\n", "{s},{mV}\n"}, "left out (line 3)"},
      {{"ecg\noops\n", "{mV}\n"}, "left out (line 2)"},
      {{"ecg\n1\n2\n0.0x1\n", "{mV}\n"}, "3 rows at the start"},
      {{"0.0x1\n", "{mV}\n"}, "left out (line 1)"},
      {{"0,oops\n", "{s},{mV}\n"}, "left out (line 1)"},
      {{"Age,61\n", "{s},{mV}\n"}},
      {{"time,ecg\nSample rate,125\n", "{s},{mV}\n"}},
      {{"ECG\nvalue\n", "{mV}\n"}},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = write_form(&cases[i].form, fill_in_sample, N_ROWS);
    g_autoptr(Capture) capture = capture_file(path, &(MyakuOpenOptions){RATE_HZ});

    g_assert_cmpuint(capture_count(capture, 0), ==, N_ROWS);
    if (cases[i].warning)
      assert_has(capture->warnings, cases[i].warning);
    else
      g_assert_null(strstr(capture->warnings, "left out"));
  }
}

static void
test_glitch_costs_no_digits(void)
{
  g_autofree char *path = write_form(&(Form){"ecg\n3.4e38\n", "{mV}\n"}, fill_in_sample, N_ROWS);
  g_autoptr(Capture) capture = capture_file(path, &(MyakuOpenOptions){RATE_HZ});

  g_assert_true(isnan(capture_value(capture, 0, 0)));
  g_assert_cmpfloat_with_epsilon(capture_value(capture, 0, 2), get_microvolts(1) / 1000.0, 1e-9);
}

static void
fill_in_slowing(GString *text, int row)
{
  fill_in(text, "ms", "%.0f", 8 * (row + MAX(row - N_ROWS / 2, 0)));
  fill_in(text, "back", "%.0f", 8 * (N_ROWS - row));
  fill_in(text, "adc", "%.0f", 512 + get_microvolts(row) / 4.0);
  fill_in(text, "row", "%.0f", row);
}

static void
test_questions(void)
{
  static const struct {
    Form form;
    int code;
    const char *words;
  } cases[] = {
      /* These numbers could be intervals, but for their shape. */
      {{"", "{adc}\n"}, MYAKU_ERROR_AMBIGUOUS, "--rate"},
      {{"time,ecg\n", "{row},{adc}\n"}, MYAKU_ERROR_AMBIGUOUS, "--rate"},
      {{"time [ms],ecg\n", "{ms},{adc}\n"}, MYAKU_ERROR_AMBIGUOUS, "no steady"},
      {{"time [ms],ecg\n", "{back},{adc}\n"}, MYAKU_ERROR_UNSUPPORTED, "backwards"},
      {{"Rate: 100\n", "7\n"}, MYAKU_ERROR_AMBIGUOUS, "--signal"},
      {{"Rate: 100\nFp1\n", "{adc}\n"}, MYAKU_ERROR_UNSUPPORTED, "no heart signal"},
      {{"time [s],HR\n", "{row},70\n"}, MYAKU_ERROR_UNSUPPORTED, "neither a waveform"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = write_form(&cases[i].form, fill_in_slowing, N_ROWS);

    assert_refused(path, NULL, cases[i].code, cases[i].words);
  }
}

static void
test_doubtful_columns(void)
{
  g_autofree char *split =
      write_form(&(Form){"time,ecg\n", "{s,},{mV,}\n"}, fill_in_sample, N_ROWS);

  assert_refused(split, &(MyakuOpenOptions){RATE_HZ}, MYAKU_ERROR_UNSUPPORTED, "Commas");

  g_autofree char *wrapped =
      write_form(&(Form){"", "{ms} 812 {ms}\n"}, fill_in_interval, N_INTERVALS);

  assert_refused(wrapped, &(MyakuOpenOptions){.interval_unit_ms = 1}, MYAKU_ERROR_UNSUPPORTED,
                 "Several columns");

  g_autofree char *wider =
      write_form(&(Form){"time,ecg\n", "{s},1,{mV}\n"}, fill_in_sample, N_ROWS);
  g_autoptr(Capture) capture = capture_file(wider, NULL);

  assert_has(capture->warnings, "more values than the header has names");
}

static void
assert_text_refused(const char *text, const char *words)
{
  g_autofree char *path = myaku_test_write_file("other.csv", text, -1);

  assert_refused(path, &(MyakuOpenOptions){RATE_HZ}, MYAKU_ERROR_UNSUPPORTED, words);
}

static void
test_foreign_files(void)
{
  g_autofree char *missing = myaku_test_scratch_path("missing.csv");
  g_autofree char *empty = myaku_test_write_file("empty.csv", "", 0);
  g_autofree char *folder = g_path_get_dirname(empty);
  g_autofree char *long_line = g_strnfill(1 << 20, 'x');
  g_autoptr(GString) wide = g_string_new(NULL);

  assert_refused(missing, NULL, MYAKU_ERROR_NOT_FOUND, "missing.csv");
  assert_refused(empty, NULL, MYAKU_ERROR_DAMAGED, "empty");
  assert_refused(folder, NULL, MYAKU_ERROR_UNSUPPORTED, "folder");
  assert_text_refused("PK\3\4 workbook", "Save it as CSV");
  assert_text_refused("\1\2\3\4\5\6\7 12 34", "not in a known format");
  assert_text_refused("time,ecg\n", "no rows of numbers");
  assert_text_refused(long_line, "256 kB");
  for (int i = 1; i <= 1800; i++)
    g_string_append(wide, i % 600 == 0 ? "1\n" : "1,");
  assert_text_refused(wide->str, "512 channels");
}

static void
test_cancelling(void)
{
  g_autofree char *path = write_form(&(Form){"time,ecg\n", "{s},{mV}\n"}, fill_in_sample, N_ROWS);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;

  g_cancellable_cancel(cancellable);
  g_assert_null(myaku_open_file(
      path, &(MyakuOpenOptions){.progress = &(MyakuProgress){cancellable}}, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/text/waveform-forms", test_waveform_forms);
  g_test_add_func("/text/interval-forms", test_interval_forms);
  g_test_add_func("/text/interval-gaps", test_interval_gaps);
  g_test_add_func("/text/rates-and-gaps", test_rates_and_gaps);
  g_test_add_func("/text/odd-cells", test_odd_cells);
  g_test_add_func("/text/damaged-first-rows", test_damaged_first_rows);
  g_test_add_func("/text/glitch-costs-no-digits", test_glitch_costs_no_digits);
  g_test_add_func("/text/questions", test_questions);
  g_test_add_func("/text/doubtful-columns", test_doubtful_columns);
  g_test_add_func("/text/foreign-files", test_foreign_files);
  g_test_add_func("/text/cancelling", test_cancelling);
  return g_test_run();
}
