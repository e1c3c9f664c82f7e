#include <glib/gstdio.h>
#include <math.h>

#include "report/exporting.h"
#include "store/audit.h"
#include "store/findings.h"
#include "store/recorder.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#else
#define __lsan_disable()
#define __lsan_enable()
#endif

static char *
text_of(const char *path)
{
  return myaku_test_run_tool((const char *[]){"pdftotext", "-layout", path, "-", NULL});
}

static void
assert_pages_are_named(const char *text)
{
  g_auto(GStrv) pages = g_strsplit(text, "\f", -1);
  guint count = g_strv_length(pages) - 1;

  g_assert_cmpuint(count, >=, 2);
  for (guint i = 0; i < count; i++) {
    g_autofree char *number = g_strdup_printf("Page %u of %u", i + 1, count);

    myaku_assert_contains(pages[i], number);
    myaku_assert_contains(pages[i], TEST_PATIENT_ID);
    myaku_assert_contains(pages[i], "Simulated");
  }
}

/* Cairo 1.16 leaks a small array as it finishes a PDF with Japanese text. */
static char *
export_japanese(MyakuStore *store, gint64 recording_id)
{
  __lsan_disable();

  char *path = myaku_test_export(store, recording_id, (MyakuExportOptions){0});

  __lsan_enable();
  return path;
}

static void
test_contents(void)
{
  static const char *const parts[] = {"Example Clinic",
                                      "<b>患者</b> & \"Müller\"",
                                      "<i>on standing</i>",
                                      TEST_NOTES,
                                      "not a diagnosis",
                                      "Calibration",
                                      "146/90",
                                      "25 mm/s",
                                      "10 mm/mV",
                                      "Poincaré",
                                      "SpO₂",
                                      "Alarm at",
                                      ("Myaku " MYAKU_VERSION)};
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id = myaku_test_full_visit(store);
  g_autofree char *path = export_japanese(store, id);
  g_autofree char *text = text_of(path);
  g_autofree char *images = myaku_test_run_tool((const char *[]){"pdfimages", "-list", path, NULL});
  MyakuMeasures shown;

  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
    myaku_assert_contains(text, parts[i]);
  assert_pages_are_named(text);
  myaku_assert_lacks(images, " image ");

  /* What the window and the command line show is what the store holds. */
  g_assert_true(myaku_store_get_results(store, id, &shown, NULL));
  g_assert_true(shown.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].has_value);
  for (MyakuMeasureId measure = 0; measure < MYAKU_N_MEASURES; measure++) {
    g_autofree char *figure = myaku_measure_describe(measure, &shown.of[measure]);

    if (shown.of[measure].has_value)
      myaku_assert_contains(text, figure);
  }
}

static void
test_anonymous_letter(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autofree char *path =
      myaku_test_export(store, myaku_test_full_visit(store),
                        (MyakuExportOptions){.anonymous = TRUE, .paper = MYAKU_PAPER_LETTER});
  g_autofree char *text = text_of(path);
  g_autofree char *facts = myaku_test_run_tool((const char *[]){"pdfinfo", path, NULL});
  g_autoptr(GPtrArray) trail = myaku_store_list_audit(store, MYAKU_ANY_PATIENT, 1, NULL);

  myaku_assert_anonymous(text);
  myaku_assert_anonymous(facts);
  myaku_assert_contains(facts, "(letter)");
  myaku_assert_contains(((MyakuAuditEntry *)g_ptr_array_index(trail, 0))->detail, "pdf");
}

/* Seven seconds of a square wave: 1000 µV for a second, then 0 for a second. */
static gint64
record_square_wave(MyakuStore *store)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("generator", MYAKU_ORIGIN_LIVE);

  myaku_setup_add_channel(setup,
                          &(MyakuChannel){"ECG", "uV", MYAKU_ROLE_ECG, .rate_hz = 500, .scale = 1});

  g_autoptr(MyakuRecorder) recorder = myaku_recorder_new(store, setup, &(MyakuRecorderOptions){0});
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (gint32 i = 0; i < 3500; i++)
    myaku_sink_send_samples(&sink, 0, i, &(gint32){i / 500 % 2 ? 0 : 1000}, 1);
  g_assert_true(myaku_recorder_finish(recorder, 0, NULL));
  return myaku_recorder_get_id(recorder);
}

/* Counts the runs of ink that are `length` long, give or take the width of the pen. */
static guint
count_lines_of_length(const guchar *pixels, gsize n_lines, gsize line_step, gsize n_pixels,
                      gsize pixel_step, guint length)
{
  const guint ink = 100, pen = 5;
  guint n_found = 0;

  for (gsize line = 0; line < n_lines; line++) {
    guint run = 0;

    for (gsize i = 0; i < n_pixels; i++) {
      gboolean dark = pixels[line * line_step + i * pixel_step] < ink;

      n_found += !dark && run >= length && run <= length + pen;
      run = dark ? run + 1 : 0;
    }
  }
  return n_found;
}

static void
test_strip_is_true_to_scale(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autofree char *path = myaku_test_export(store, record_square_wave(store),
                                            (MyakuExportOptions){.paper = MYAKU_PAPER_A4});
  g_autofree char *image_path = g_strconcat(path, ".pgm", NULL);
  g_autofree char *image = NULL;
  const gsize width = 2100, height = 2970;
  gsize size;

  /* Ten pixels to the millimetre. */
  g_free(myaku_test_run_tool((const char *[]){"pdftoppm", "-gray", "-singlefile", "-scale-to-x",
                                              "2100", "-scale-to-y", "2970", path, path, NULL}));
  g_assert_true(g_file_get_contents(image_path, &image, &size, NULL));

  const guchar *pixels = (guchar *)image + size - width * height;

  /* Five whole levels of 25 mm and six edges of 10 mm, each at least two pixels thick. */
  g_assert_cmpuint(count_lines_of_length(pixels, height, width, width, 1, 250), >=, 10);
  g_assert_cmpuint(count_lines_of_length(pixels, width, 1, height, width, 100), >=, 12);
}

static void
test_gravest_alarm_has_a_strip(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(MyakuSetup) setup = myaku_setup_new("generator", MYAKU_ORIGIN_LIVE);

  myaku_setup_add_channel(setup,
                          &(MyakuChannel){"V5", "uV", MYAKU_ROLE_ECG, .rate_hz = 100, .scale = 1});

  g_autoptr(MyakuRecorder) recorder = myaku_recorder_new(store, setup, &(MyakuRecorderOptions){0});
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (gint32 i = 0; i < 13000; i++)
    myaku_sink_send_samples(&sink, 0, i, &(gint32){i % 100}, 1);
  for (int time_s = 10; time_s <= 120; time_s += 10)
    myaku_recorder_push(recorder, &(MyakuPacket){.kind = MYAKU_PACKET_EVENT,
                                                 .time_s = time_s,
                                                 .name = MYAKU_EVENT_ALARM,
                                                 .value = time_s < 120 ? 1 : 3,
                                                 .text = time_s < 120 ? "Slight" : "Grave"});
  g_assert_true(myaku_recorder_finish(recorder, 0, NULL));

  g_autofree char *path =
      myaku_test_export(store, myaku_recorder_get_id(recorder), (MyakuExportOptions){0});
  g_autofree char *text = text_of(path);

  g_assert_true(g_regex_match_simple("1:54–2:01 +Grave .*10 mm/mV \\(V5\\)", text, 0, 0));
  myaku_assert_contains(text, "Alarm at 2:00: Grave");
  myaku_assert_contains(text, "12 alarms were raised");
}

static char *
report_on(const char *address)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autofree char *path =
      myaku_test_export(store, myaku_test_record(store, address, 0, 60), (MyakuExportOptions){0});

  return text_of(path);
}

static void
test_hum_and_ectopy_are_told(void)
{
  g_autofree char *clean = report_on("sim:ecg-only");
  g_autofree char *troubled = report_on("sim:ecg-only,hum=0.3,mains=60,ectopy=0.05");

  myaku_assert_lacks(clean, "Hz filter");
  myaku_assert_lacks(clean, "marked ectopic");
  myaku_assert_contains(troubled, "60 Hz filter");
  myaku_assert_contains(troubled, "marked ectopic");
}

static void
test_long_notes_go_on_over_pages(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id = myaku_test_record(store, "sim:ecg-only", 0, 10);
  g_autoptr(GString) notes = g_string_new(NULL);

  for (guint i = 1; i <= 150; i++)
    g_string_append_printf(notes, "line %u.\n", i);
  g_assert_cmpint(myaku_store_add_mark(store, id, 5, notes->str, NULL), >, 0);

  g_autofree char *path = myaku_test_export(store, id, (MyakuExportOptions){0});
  g_autofree char *text = text_of(path);

  myaku_assert_contains(text, "line 75.");
  myaku_assert_contains(text, "line 150.");
}

static void
test_files_are_safe(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id =
      myaku_test_record(store, "sim:rest", myaku_test_add_patient(store, TEST_PATIENT_ID, "A"), 10);
  g_autoptr(MyakuSubject) subject = myaku_subject_load(store, id, FALSE, NULL);
  g_autofree char *name = myaku_export_suggest_name(subject, MYAKU_EXPORT_PDF);
  g_autofree char *path = myaku_test_write_file("taken.pdf", "mine", -1);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;

  g_assert_true(g_str_has_prefix(name, "1-1-007_"));
  g_assert_false(myaku_export(store, id, path, &(MyakuExportOptions){0}, &error));
  g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_EXISTS);

  g_cancellable_cancel(cancellable);
  for (MyakuExportFormat format = 0; format < MYAKU_N_EXPORT_FORMATS; format++) {
    g_clear_error(&error);
    myaku_export(
        store, id, path,
        &(MyakuExportOptions){format, .replace = TRUE, .progress = &(MyakuProgress){cancellable}},
        &error);
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  }

  g_autofree char *contents = myaku_test_read_file(path);

  g_assert_cmpstr(contents, ==, "mine");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/pdf/contents", test_contents);
  g_test_add_func("/pdf/anonymous-letter", test_anonymous_letter);
  g_test_add_func("/pdf/true-to-scale", test_strip_is_true_to_scale);
  g_test_add_func("/pdf/gravest-alarm", test_gravest_alarm_has_a_strip);
  g_test_add_func("/pdf/hum-and-ectopy", test_hum_and_ectopy_are_told);
  g_test_add_func("/pdf/long-notes", test_long_notes_go_on_over_pages);
  g_test_add_func("/export/files-are-safe", test_files_are_safe);
  return g_test_run();
}
