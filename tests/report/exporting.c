#include "report/exporting.h"

#include "monitor/pressure/cuff-log.h"
#include "store/settings.h"

gint64
myaku_test_full_visit(MyakuStore *store)
{
  gint64 patient = myaku_test_add_patient(store, TEST_PATIENT_ID, TEST_PATIENT_NAME);
  gint64 id = myaku_test_record(
      store, "sim:rest,battery=5,from=30,until=600,ramp=90,pressure-change=30", patient, 150);

  for (guint i = 0; i < 3; i++) {
    MyakuCuffEntry entry = {.patient_key = patient,
                            .reading = {118 + 14 * i, 76 + 7 * i},
                            .recording_id = id,
                            .at_s = 25 + 50 * i};
    g_autoptr(MyakuCuffEntry) stored = myaku_cuff_log_add(store, &entry, NULL);

    g_assert_nonnull(stored);
  }
  g_assert_cmpint(myaku_store_add_mark(store, id, 20, TEST_MARK, NULL), >, 0);
  g_assert_true(myaku_store_set_recording_notes(store, id, TEST_NOTES, NULL));
  g_assert_true(myaku_store_set_setting(store, 0, NULL, "clinic-name",
                                        g_variant_new_string("Example Clinic"), NULL));
  return id;
}

char *
myaku_test_export(MyakuStore *store, gint64 recording_id, MyakuExportOptions options)
{
  g_autofree char *name =
      g_strconcat("export", myaku_export_format_get_ending(options.format), NULL);
  char *path = myaku_test_scratch_path(name);
  g_autoptr(GError) error = NULL;

  options.replace = TRUE;
  myaku_export(store, recording_id, path, &options, &error);
  g_assert_no_error(error);
  return path;
}

void
myaku_assert_anonymous(const char *text)
{
  static const char *const clues[] = {"=1+1",  "試験",  "ller",        "1975-",
                                      "-1975", "dizzy", "night shift", "Example Clinic"};

  for (gsize i = 0; i < G_N_ELEMENTS(clues); i++)
    myaku_assert_lacks(text, clues[i]);
}

char *
myaku_test_read_outside(const char *path)
{
  g_autofree char *script = myaku_test_source_path("report/outside_reader.py");

  return myaku_test_run_tool((const char *[]){"/usr/bin/python3", script, path, NULL});
}
