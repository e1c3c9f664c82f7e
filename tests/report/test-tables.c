#include <math.h>

#include "report/exporting.h"
#include "report/tables/csv.h"
#include "report/tables/results-table.h"
#include "store/findings.h"

static void
test_cells(void)
{
  static const char *const texts[] = {"a,\"b\"", " =A1", "＝A1", "x;-1"};
  static const double numbers[] = {-0.0004, -12.5, 0.0029, NAN};
  g_autofree char *path = myaku_test_scratch_path("cells.csv");
  g_autoptr(MyakuWholeFile) file = myaku_whole_file_new(path, FALSE, NULL);
  g_autoptr(MyakuCsv) csv = myaku_csv_new(file, FALSE);

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    myaku_csv_add_text(csv, texts[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    myaku_csv_add_number(csv, numbers[i], 3);
  g_assert_true(myaku_csv_end_row(csv, NULL) && myaku_csv_finish(csv, NULL) &&
                myaku_whole_file_commit(file, NULL));

  g_autofree char *text = myaku_test_read_file(path);

  g_assert_cmpstr(text, ==, "\"a,\"\"b\"\"\",' =A1,'＝A1,\"x;'-1\",0.000,-12.500,0.003,\r\n");
}

static char *
export_results(MyakuStore *store, MyakuResultsTableOptions options)
{
  g_autofree char *path =
      myaku_test_scratch_path(options.workbook ? "results.xlsx" : "results.csv");
  g_autoptr(GError) error = NULL;

  options.replace = TRUE;
  myaku_export_results_table(store, path, &options, &error);
  g_assert_no_error(error);
  return options.workbook ? myaku_test_read_outside(path) : myaku_test_read_file(path);
}

static void
test_results(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id = myaku_test_full_visit(store);
  gint64 other = myaku_test_add_patient(store, "007", "Other Patient");
  MyakuMeasures shown;

  myaku_test_record(store, "sim:rest", other, 10);

  g_autofree char *all = export_results(store, (MyakuResultsTableOptions){MYAKU_ANY_PATIENT});
  g_autofree char *one = export_results(store, (MyakuResultsTableOptions){other});
  g_autofree char *anonymous =
      export_results(store, (MyakuResultsTableOptions){MYAKU_ANY_PATIENT, .anonymous = TRUE});
  g_autofree char *workbook =
      export_results(store, (MyakuResultsTableOptions){MYAKU_ANY_PATIENT, .workbook = TRUE});

  g_assert_true(myaku_store_get_results(store, id, &shown, NULL));

  g_autofree char *cvrr = g_strdup_printf(",%.2f,", shown.of[MYAKU_MEASURE_CVRR].value);

  g_assert_true(g_str_has_prefix(all, "\xEF\xBB\xBFpatient,"));
  myaku_assert_contains(all, "\n'" TEST_PATIENT_ID ",");
  myaku_assert_contains(all, ",'" TEST_NOTES ",");
  myaku_assert_contains(all, ",simulated,150,146,90,");
  myaku_assert_contains(all, cvrr);
  myaku_assert_contains(one, "Other Patient");
  myaku_assert_lacks(one, TEST_PATIENT_ID);
  myaku_assert_anonymous(anonymous);
  myaku_assert_contains(anonymous, "\n2,,");
  myaku_assert_contains(workbook, "[\"s:" TEST_PATIENT_ID "\"");
  myaku_assert_contains(workbook, "[\"s:007\"");
  myaku_assert_contains(workbook, "\"n:146\"");
  myaku_assert_contains(workbook, "\"d:2");
}

static void
test_results_of_some_days(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  MyakuResultsTableOptions options = {MYAKU_ANY_PATIENT};

  myaku_test_record(store, "sim:rest", 0, 2);
  g_date_set_dmy(&options.from, 1, G_DATE_JANUARY, 2020);

  g_autofree char *since = export_results(store, options);

  options.to = options.from;

  g_autofree char *that_day = export_results(store, options);

  myaku_assert_contains(since, "simulated");
  myaku_assert_lacks(that_day, "simulated");
}

static void
test_intervals_give_the_same_cvrr(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id = myaku_test_record(store, "sim:rest", 0, 120);
  g_autofree char *path =
      myaku_test_export(store, id, (MyakuExportOptions){MYAKU_EXPORT_INTERVALS});
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("analyze", path, NULL);
  MyakuMeasures shown;

  g_assert_true(myaku_store_get_results(store, id, &shown, NULL));

  g_autofree char *cvrr = myaku_measure_describe(MYAKU_MEASURE_CVRR, &shown.of[MYAKU_MEASURE_CVRR]);

  g_assert_true(shown.of[MYAKU_MEASURE_CVRR].has_value);
  myaku_assert_contains(run->out, cvrr);
  myaku_assert_contains(run->out, "Simulated");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/tables/cells", test_cells);
  g_test_add_func("/tables/results", test_results);
  g_test_add_func("/tables/results-of-some-days", test_results_of_some_days);
  g_test_add_func("/tables/intervals", test_intervals_give_the_same_cvrr);
  return g_test_run();
}
