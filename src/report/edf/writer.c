/* EDF+ and BDF+ through EDFlib, which writes continuous files only: a gap repeats the last sample,
 * and an annotation marks it. */
#include <edflib.h>
#include <errno.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <math.h>

#include "report/ascii.h"
#include "report/edf/annotations.h"
#include "report/writers.h"

#define ANNOTATION_TICKS_PER_SECOND 10000
/* EDFlib keeps one annotation in each record of each annotation signal, and drops the rest. */
#define MAX_ANNOTATION_SIGNALS 64
#define ANNOTATION_SIGNAL_BYTES 114
#define HEADER_BLOCK_BYTES 256
#define FIRST_YEAR 1985
#define LAST_YEAR 2084
/* EDFlib cuts numbers off where it should round. */
#define ROUNDING_NUDGE 5e-9

/* EDFlib's table of open files is shared and unguarded. */
G_LOCK_DEFINE_STATIC(edflib);

typedef struct {
  const MyakuExportJob *job;
  MyakuWaveforms *waveforms;
  const MyakuEdfPlan *plan;
  const GArray *annotations;
  int n_annotation_signals;
  guint bits;
  int handle;
} Writer;

static const MyakuEdfSignal *
signal_at(const Writer *self, guint number)
{
  return &g_array_index(self->plan->signals, MyakuEdfSignal, number);
}

static const MyakuChannel *
channel_at(const Writer *self, guint number)
{
  return &myaku_waveforms_get_setup(self->waveforms)->channels[signal_at(self, number)->channel];
}

static void
describe_patient(const Writer *self)
{
  const MyakuSubject *subject = self->job->subject;
  const MyakuPatient *patient = subject->patient;

  if (subject->person.sex == MYAKU_SEX_MALE || subject->person.sex == MYAKU_SEX_FEMALE)
    edf_set_gender(self->handle, subject->person.sex == MYAKU_SEX_MALE);
  if (!patient)
    return;

  g_autofree char *id = myaku_to_ascii(patient->id);
  g_autofree char *name = myaku_to_ascii(patient->name);

  if (!*id || !*name)
    myaku_export_warn(self->job, _("EDF holds only Latin letters, so the patient’s name or id was "
                                   "left out."));
  edf_set_patientcode(self->handle, id);
  edf_set_patientname(self->handle, name);
  if (g_date_valid(&patient->born))
    edf_set_birthdate(self->handle, g_date_get_year(&patient->born),
                      g_date_get_month(&patient->born), g_date_get_day(&patient->born));
}

static void
describe_recording(const Writer *self)
{
  static const char *const origins[] = {[MYAKU_ORIGIN_LIVE] = "",
                                        [MYAKU_ORIGIN_SIMULATED] = "Simulated",
                                        [MYAKU_ORIGIN_FILE] = "Replayed"};
  const MyakuSubject *subject = self->job->subject;
  GDateTime *start = subject->started;
  int year = g_date_time_get_year(start);

  if (year >= FIRST_YEAR && year <= LAST_YEAR) {
    edf_set_startdatetime(self->handle, year, g_date_time_get_month(start),
                          g_date_time_get_day_of_month(start), g_date_time_get_hour(start),
                          g_date_time_get_minute(start), g_date_time_get_second(start));
  } else {
    edf_set_startdatetime(self->handle, FIRST_YEAR, 1, 1, 0, 0, 0);
    myaku_export_warn(self->job, _("EDF cannot hold the year %d, so the date was left out."), year);
  }
  edf_set_equipment(self->handle, "Myaku-" MYAKU_VERSION);
  edf_set_recording_additional(self->handle, origins[subject->recording->origin]);
}

static void
describe_signal(const Writer *self, guint number)
{
  const MyakuEdfSignal *signal = signal_at(self, number);
  const MyakuChannel *channel = channel_at(self, number);
  int at = (int)number;

  edf_set_label(self->handle, at, signal->label);
  edf_set_transducer(self->handle, at, myaku_role_to_name(channel->role));
  edf_set_physical_dimension(self->handle, at, signal->unit);
  edf_set_samplefrequency(self->handle, at, signal->samples_per_record);
  edf_set_digital_minimum(self->handle, at, signal->digital_min);
  edf_set_digital_maximum(self->handle, at, signal->digital_max);
  edf_set_physical_minimum(self->handle, at,
                           signal->physical_min + copysign(ROUNDING_NUDGE, signal->physical_min));
  edf_set_physical_maximum(self->handle, at,
                           signal->physical_max + copysign(ROUNDING_NUDGE, signal->physical_max));
  if (signal->step > 1)
    myaku_export_warn(self->job,
                      _("“%s” spans more than %u bits, so it was stored in steps of %.0f."),
                      channel->name, self->bits, signal->step);
  if (fabs(channel->offset_s) * channel->rate_hz >= 1)
    myaku_export_warn(self->job, _("“%s” is offset by %.0f ms, which EDF cannot show."),
                      channel->name, channel->offset_s * 1000);
}

/* `held` is the signal's last sample, which fills a gap. */
static gboolean
write_signal_record(const Writer *self, guint number, gint64 record, int *held, GError **error)
{
  const MyakuEdfSignal *signal = signal_at(self, number);
  const MyakuChannel *channel = channel_at(self, number);
  gsize count = (gsize)signal->samples_per_record;
  double per_unit = 1 / (channel->scale * signal->step);
  double offset = (channel->baseline - signal->shift) / signal->step;
  g_autofree double *values = g_new(double, count);
  g_autofree int *digital = g_new(int, count);

  if (!myaku_waveforms_read(self->waveforms, signal->channel, record * (gint64)count, values, count,
                            error))
    return FALSE;
  for (gsize i = 0; i < count; i++)
    digital[i] = *held = isnan(values[i]) ? *held : (int)lrint(values[i] * per_unit + offset);
  errno = 0;
  return edfwrite_digital_samples(self->handle, digital) == 0 ||
         myaku_whole_file_fail(self->job->file, errno, error);
}

static gboolean
write_contents(const Writer *self, GError **error)
{
  const MyakuEdfPlan *plan = self->plan;
  g_autofree int *held = g_new0(int, plan->signals->len);

  edf_set_datarecord_duration(self->handle, plan->record_ticks);
  edf_set_number_of_annotation_signals(self->handle, self->n_annotation_signals);
  describe_patient(self);
  describe_recording(self);
  for (guint i = 0; i < plan->signals->len; i++)
    describe_signal(self, i);

  for (gint64 record = 0; record < plan->n_records; record++) {
    for (guint i = 0; i < plan->signals->len; i++)
      if (!write_signal_record(self, i, record, &held[i], error))
        return FALSE;
    if (!myaku_progress_update(self->job->options->progress,
                               (double)record / (double)plan->n_records, error))
      return FALSE;
  }
  for (guint i = 0; i < self->annotations->len; i++) {
    const MyakuEdfAnnotation *each = &g_array_index(self->annotations, MyakuEdfAnnotation, i);

    if (edfwrite_annotation_utf8(self->handle, llround(each->onset_s * ANNOTATION_TICKS_PER_SECOND),
                                 llround(each->duration_s * ANNOTATION_TICKS_PER_SECOND),
                                 each->text) != 0)
      return myaku_whole_file_fail(self->job->file, ENOMEM, error);
  }
  return TRUE;
}

/* EDFlib does not notice a write that fails while it closes the file. */
static gboolean
check_size(const Writer *self, GError **error)
{
  guint n_signals = self->plan->signals->len;
  gint64 record_bytes = self->n_annotation_signals * ANNOTATION_SIGNAL_BYTES;
  GStatBuf written;

  for (guint i = 0; i < n_signals; i++)
    record_bytes += signal_at(self, i)->samples_per_record * self->bits / 8;
  if (g_stat(myaku_whole_file_get_draft_path(self->job->file), &written) != 0)
    return myaku_whole_file_fail(self->job->file, errno, error);
  return written.st_size >= HEADER_BLOCK_BYTES * (1 + n_signals + self->n_annotation_signals) +
                                record_bytes * self->plan->n_records ||
         myaku_whole_file_fail(self->job->file, ENOSPC, error);
}

static gboolean
write_file(Writer *self, GError **error)
{
  G_LOCK(edflib);
  errno = 0;
  self->handle =
      edfopen_file_writeonly(myaku_whole_file_get_draft_path(self->job->file),
                             self->bits == 16 ? EDFLIB_FILETYPE_EDFPLUS : EDFLIB_FILETYPE_BDFPLUS,
                             (int)self->plan->signals->len);

  gboolean written = self->handle >= 0 ? write_contents(self, error)
                                       : myaku_whole_file_fail(self->job->file, errno, error);

  if (self->handle >= 0)
    edfclose_file(self->handle);
  G_UNLOCK(edflib);
  return written && check_size(self, error);
}

gboolean
myaku_write_edf(const MyakuExportJob *job, GError **error)
{
  guint bits = job->options->format == MYAKU_EXPORT_BDF ? 24 : 16;
  g_autoptr(MyakuWaveforms) waveforms =
      myaku_store_open_waveforms(job->subject->store, job->subject->recording->id, error);
  g_autoptr(MyakuEdfPlan) plan =
      waveforms ? myaku_edf_plan_new(waveforms, bits, job->options->progress, error) : NULL;

  if (!plan)
    return FALSE;

  g_autoptr(GArray) annotations = myaku_edf_list_annotations(job->subject, plan);
  gint64 per_record = MAX(1, (annotations->len + plan->n_records - 1) / plan->n_records);

  if (per_record > MAX_ANNOTATION_SIGNALS) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                        _("This recording has more gaps and notes than EDF can hold. Use CSV."));
    return FALSE;
  }
  if (plan->rate_error > MYAKU_EDF_NOTICEABLE_RATE_ERROR)
    myaku_export_warn(job,
                      _("EDF cannot hold these sample rates exactly: they are off by up to "
                        "%.0f parts in a million."),
                      plan->rate_error * 1e6);
  return write_file(&(Writer){job, waveforms, plan, annotations, (int)per_record, bits}, error);
}
