/* The screening on real people's beats. The figures in docs/screening.md are its messages. */
#include <math.h>

#include "analysis/rhythm/grading.h"
#include "formats/open.h"
#include "formats/wfdb/annotations.h"
#include "series.h"
#include "support/support.h"

#define MITDB_RATE_HZ 360.0
#define WINDOW_STEP 10
#define MATCH_S 0.15
#define GUDB_PEOPLE 25

typedef struct {
  double time_s;
  gboolean sinus;
  gboolean fibrillation;
} Label;

typedef struct {
  guint n_windows;
  guint n_graded_from_labels;
  guint n_graded_from_ecg;
} Score;

static MyakuAnalyzer *
analyze_file(const char *path, const MyakuOpenOptions *how, gboolean beats_only)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source = myaku_open_file(path, how, &error);

  g_assert_no_error(error);

  MyakuAnalyzer *analyzer = myaku_analyzer_new(myaku_source_get_setup(source),
                                               &(MyakuAnalyzerOptions){.beats_only = beats_only});

  myaku_analyzer_read(analyzer, source, INFINITY, NULL, &error);
  g_assert_no_error(error);
  return analyzer;
}

static GArray *
read_labels(const char *path)
{
  g_autoptr(GArray) annotations = myaku_wfdb_read_annotations(path, NULL);
  GArray *labels = g_array_new(FALSE, FALSE, sizeof(Label));
  const char *rhythm = "";

  for (guint i = 0; i < annotations->len; i++) {
    const MyakuWfdbAnnotation *each = &g_array_index(annotations, MyakuWfdbAnnotation, i);

    if (each->note && each->note[0] == '(')
      rhythm = each->note;

    Label label = {
        .time_s = (double)each->sample / MITDB_RATE_HZ,
        .sinus = g_str_equal(rhythm, "(N") && myaku_wfdb_code_is_sinus_beat(each->code),
        .fibrillation = g_str_equal(rhythm, "(AFIB"),
    };

    if (myaku_wfdb_code_is_beat(each->code))
      g_array_append_val(labels, label);
  }
  return labels;
}

/* Only the labels' times are given, as in a list of intervals. */
static gboolean
is_graded_from_labels(const Label *window)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  for (guint i = 0; i < MYAKU_CVRR_INTERVALS; i++) {
    double interval_s = window[i + 1].time_s - window[i].time_s;

    g_array_append_val(series, interval_s);
  }

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  return results->measures.of[MYAKU_MEASURE_STRESS].has_value;
}

static gboolean
is_graded_from_ecg(const Label *window, const GArray *detected)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("window", MYAKU_ORIGIN_FILE);
  g_autoptr(GArray) beats = myaku_beats_new();
  double start_s = window[0].time_s - MATCH_S;
  guint end = myaku_beats_find(detected, window[MYAKU_CVRR_INTERVALS].time_s + MATCH_S);

  for (guint i = myaku_beats_find(detected, start_s); i < end; i++) {
    MyakuBeat beat = *myaku_beats_at(detected, i);

    beat.time_s -= start_s;
    g_array_append_val(beats, beat);
  }
  setup->intervals = MYAKU_INTERVALS_ECG;

  g_autoptr(MyakuAnalyzer) analyzer =
      myaku_analyzer_new(setup, &(MyakuAnalyzerOptions){.given_beats = {beats}});
  g_autoptr(MyakuResults) results = myaku_test_finish(analyzer);

  return results->measures.of[MYAKU_MEASURE_STRESS].has_value;
}

static void
score_record(const char *folder, const char *header, Score *sinus, Score *fibrillation)
{
  g_autofree char *path = g_build_filename(folder, header, NULL);
  g_autofree char *labels_path = g_strdup_printf("%.*satr", (int)strlen(path) - 3, path);
  g_autoptr(GArray) labels = read_labels(labels_path);
  g_autoptr(MyakuAnalyzer) analyzer = analyze_file(path, NULL, TRUE);
  guint n_missed_before = sinus->n_windows - sinus->n_graded_from_ecg;

  for (guint first = 0; first + MYAKU_CVRR_INTERVALS < labels->len; first += WINDOW_STEP) {
    const Label *window = &g_array_index(labels, Label, first);
    Label all = {.sinus = TRUE, .fibrillation = TRUE};

    for (guint i = 0; i <= MYAKU_CVRR_INTERVALS; i++) {
      all.sinus &= window[i].sinus;
      all.fibrillation &= window[i].fibrillation;
    }
    if (!all.sinus && !all.fibrillation)
      continue;

    Score *score = all.sinus ? sinus : fibrillation;

    score->n_windows++;
    score->n_graded_from_labels += is_graded_from_labels(window);
    score->n_graded_from_ecg +=
        is_graded_from_ecg(window, myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_ECG));
  }

  guint n_missed = sinus->n_windows - sinus->n_graded_from_ecg - n_missed_before;

  if (n_missed > 0)
    g_test_message("%s: %u sinus windows get no grade from the ECG", header, n_missed);
}

static void
test_rhythm_labels(void)
{
  g_autofree char *folder = myaku_test_data_path("mitdb");
  Score sinus = {0};
  Score fibrillation = {0};
  const char *name;

  if (!folder)
    return;

  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);

  while ((name = g_dir_read_name(files)))
    if (g_str_has_suffix(name, ".hea"))
      score_record(folder, name, &sinus, &fibrillation);
  g_test_message("Sinus: of %u windows, %u graded from the labels' times, %u from the ECG",
                 sinus.n_windows, sinus.n_graded_from_labels, sinus.n_graded_from_ecg);
  g_test_message("Fibrillation: of %u windows, %u and %u", fibrillation.n_windows,
                 fibrillation.n_graded_from_labels, fibrillation.n_graded_from_ecg);
  g_assert_cmpuint(MIN(sinus.n_windows, fibrillation.n_windows), >, 100);
  g_assert_cmpuint(fibrillation.n_graded_from_labels + fibrillation.n_graded_from_ecg, ==, 0);
  g_assert_cmpfloat(sinus.n_graded_from_labels, >=, 0.95 * sinus.n_windows);
  g_assert_cmpfloat(sinus.n_graded_from_ecg, >=, 0.95 * sinus.n_windows);
}

static void
test_interval_files(void)
{
  g_autofree char *kubios_path = myaku_test_data_path("user-files/kubios_input_rr.txt");
  g_autofree char *rest_path = myaku_test_data_path("user-files/rest_rr_crlf.txt");

  if (!kubios_path || !rest_path)
    return;

  g_autoptr(MyakuAnalyzer) kubios_analyzer = analyze_file(kubios_path, NULL, FALSE);
  g_autoptr(MyakuAnalyzer) rest_analyzer = analyze_file(rest_path, NULL, FALSE);
  g_autoptr(MyakuResults) kubios = myaku_test_finish(kubios_analyzer);
  g_autoptr(MyakuResults) rest = myaku_test_finish(rest_analyzer);

  myaku_assert_value(kubios, MYAKU_MEASURE_SDNN, 92.8, 0.05);
  myaku_assert_value(kubios, MYAKU_MEASURE_RMSSD, 56.9, 0.05);
  myaku_assert_value(rest, MYAKU_MEASURE_SDNN, 57.8, 0.05);
  myaku_assert_value(rest, MYAKU_MEASURE_RMSSD, 55.1, 0.05);
  myaku_assert_value(rest, MYAKU_MEASURE_CVRR, 6.18, 0.005);
}

/* The row of the stress table, the best first; -1 without a grade. */
static int
grade_task(const char *folder, guint person, const char *task, double *cvrr)
{
  g_autofree char *path = g_strdup_printf("%s/subject_%02u_%s.tsv", folder, person, task);
  g_autoptr(MyakuAnalyzer) analyzer =
      analyze_file(path, &(MyakuOpenOptions){.rate_hz = 250}, FALSE);
  g_autoptr(MyakuResults) results = myaku_test_finish(analyzer);

  *cvrr = results->measures.of[MYAKU_MEASURE_CVRR].value;
  for (int row = 0; row < MYAKU_N_GRADES; row++)
    if (g_strcmp0(results->measures.of[MYAKU_MEASURE_STRESS].grade, myaku_stress_grades[row]) == 0)
      return row;
  return -1;
}

/* How well the table does is a finding, not a target. What must hold is that healthy people, whose
 * sinus arrhythmia is strong, get a grade. */
static void
test_arithmetic(void)
{
  g_autofree char *folder = myaku_test_data_path("gudb");
  guint n_graded = 0;
  guint n_worse = 0;
  guint n_better = 0;
  guint n_lower = 0;

  if (!folder)
    return;
  for (guint person = 0; person < GUDB_PEOPLE; person++) {
    double sitting_cvrr;
    double maths_cvrr;
    int sitting = grade_task(folder, person, "sitting", &sitting_cvrr);
    int maths = grade_task(folder, person, "maths", &maths_cvrr);

    if (sitting < 0 || maths < 0)
      continue;
    n_graded++;
    n_worse += maths > sitting;
    n_better += maths < sitting;
    n_lower += maths_cvrr < sitting_cvrr;
  }
  g_test_message("Of %u people graded twice, arithmetic graded worse in %u, better in %u; "
                 "CVR-R was lower in %u",
                 n_graded, n_worse, n_better, n_lower);
  g_assert_cmpfloat(n_graded, >=, 0.9 * GUDB_PEOPLE);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/records/interval-files", test_interval_files);
  g_test_add_func("/records/arithmetic", test_arithmetic);
  g_test_add_func("/records/rhythm-labels", test_rhythm_labels);
  return g_test_run();
}
