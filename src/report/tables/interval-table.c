/* Beats as CSV, with the clinician's edits: the time of each, the interval that ends there, and
 * its kind. They are the ECG's if it has any, else the pulse's. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "report/tables/csv.h"
#include "report/writers.h"

static gboolean
write_beats(MyakuCsv *csv, const GArray *beats, GError **error)
{
  for (guint i = 0; i < beats->len; i++) {
    const MyakuBeat *beat = myaku_beats_at(beats, i);
    double interval_s;

    myaku_csv_add_number(csv, beat->time_s, 4);
    myaku_csv_add_number(
        csv, myaku_beats_get_interval(beats, i, &interval_s) ? interval_s * 1000 : NAN, 2);
    myaku_csv_add_text(csv, myaku_beat_kind_to_name(beat->kind));
    if (!myaku_csv_end_row(csv, error))
      return FALSE;
  }
  return myaku_csv_finish(csv, error);
}

gboolean
myaku_write_intervals(const MyakuExportJob *job, GError **error)
{
  g_autoptr(MyakuReview) review =
      myaku_subject_review(job->subject, NULL, job->options->progress, error);

  if (!review)
    return FALSE;

  gboolean from_ecg = myaku_analyzer_get_beats(review->analyzer, MYAKU_SIGNAL_ECG)->len > 1;
  const GArray *beats =
      myaku_analyzer_get_beats(review->analyzer, from_ecg ? MYAKU_SIGNAL_ECG : MYAKU_SIGNAL_PULSE);
  g_autoptr(MyakuCsv) csv = myaku_csv_new(job->file, FALSE);
  g_autofree char *heading =
      myaku_csv_make_heading(from_ecg ? "RR interval" : "Pulse interval",
                             myaku_origin_get_tag(review->recording->origin), "ms");

  if (beats->len < 2) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                        _("No beats were found in this recording"));
    return FALSE;
  }
  myaku_csv_add_text(csv, "time [s]");
  myaku_csv_add_text(csv, heading);
  myaku_csv_add_text(csv, "beat");
  return myaku_csv_end_row(csv, error) && write_beats(csv, beats, error);
}
