#include "report/export.h"

#include <glib/gi18n-lib.h>

#include "report/writers.h"
#include "store/audit.h"

/* Leaves room for the time and the ending within any file system's 255 bytes. */
#define MAX_ID_CHARACTERS 40

static const struct {
  const char *name;
  const char *ending;
  const char *label;
  gboolean needs_waveforms;
  gboolean (*write)(const MyakuExportJob *job, GError **error);
} formats[MYAKU_N_EXPORT_FORMATS] = {
    [MYAKU_EXPORT_PDF] = {"pdf", ".pdf", N_("Report (PDF)"), FALSE, myaku_write_pdf},
    [MYAKU_EXPORT_EDF] = {"edf", ".edf", N_("Waveforms, 16 bits (EDF+)"), TRUE, myaku_write_edf},
    [MYAKU_EXPORT_BDF] = {"bdf", ".bdf", N_("Waveforms, 24 bits (BDF+)"), TRUE, myaku_write_edf},
    [MYAKU_EXPORT_CSV] = {"csv", ".csv", N_("Waveforms as a table (CSV)"), TRUE,
                          myaku_write_waveform_table},
    [MYAKU_EXPORT_INTERVALS] = {"intervals", ".intervals.csv", N_("Beat intervals (CSV)"), FALSE,
                                myaku_write_intervals},
    [MYAKU_EXPORT_FHIR] = {"fhir", ".json", N_("Results for a health record (FHIR)"), FALSE,
                           myaku_write_fhir},
};

const char *
myaku_export_format_get_ending(MyakuExportFormat format)
{
  return formats[format].ending;
}

const char *
myaku_export_format_get_label(MyakuExportFormat format)
{
  return _(formats[format].label);
}

gboolean
myaku_export_format_from_name(const char *name, MyakuExportFormat *format)
{
  for (*format = 0; *format < MYAKU_N_EXPORT_FORMATS; (*format)++)
    if (g_ascii_strcasecmp(name, formats[*format].name) == 0)
      return TRUE;
  return FALSE;
}

gboolean
myaku_export_format_from_path(const char *path, MyakuExportFormat *format)
{
  g_autofree char *lower = g_ascii_strdown(path, -1);
  gsize longest = 0;

  for (MyakuExportFormat each = 0; each < MYAKU_N_EXPORT_FORMATS; each++) {
    if (g_str_has_suffix(lower, formats[each].ending) && strlen(formats[each].ending) > longest) {
      longest = strlen(formats[each].ending);
      *format = each;
    }
  }
  return longest > 0;
}

char *
myaku_export_suggest_name(const MyakuSubject *subject, MyakuExportFormat format)
{
  GString *name = g_string_new(NULL);
  const char *id = subject->patient ? subject->patient->id : "";
  g_autofree char *time = g_date_time_format(subject->started, "%Y-%m-%d_%H%M");

  for (guint count = 0; *id && count < MAX_ID_CHARACTERS; id = g_utf8_next_char(id), count++) {
    gunichar character = g_utf8_get_char(id);

    if (g_unichar_isalnum(character))
      g_string_append_unichar(name, character);
    else if (name->len > 0 && name->str[name->len - 1] != '-')
      g_string_append_c(name, '-');
  }
  g_string_append_printf(name, "%s_%s%s", name->len > 0 ? "" : "myaku", time,
                         formats[format].ending);
  return g_string_free(name, FALSE);
}

void
myaku_export_warn(const MyakuExportJob *job, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  if (job->options->warnings)
    g_ptr_array_add(job->options->warnings, g_strdup_vprintf(format, arguments));
  va_end(arguments);
}

static gboolean
check_has_waveforms(const MyakuSetup *setup, GError **error)
{
  for (guint i = 0; i < setup->n_channels; i++)
    if (setup->channels[i].n_samples > 0)
      return TRUE;
  g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                      _("This recording has no waveforms. Export its report or its intervals."));
  return FALSE;
}

gboolean
myaku_export(MyakuStore *store, gint64 recording_id, const char *path,
             const MyakuExportOptions *options, GError **error)
{
  g_autoptr(MyakuSubject) subject =
      myaku_subject_load(store, recording_id, options->anonymous, error);

  if (!subject ||
      (formats[options->format].needs_waveforms && !check_has_waveforms(subject->setup, error)))
    return FALSE;

  g_autoptr(MyakuWholeFile) file = myaku_whole_file_new(path, options->replace, error);

  /* Audited before it appears: no export may go unnoted. */
  return file && formats[options->format].write(&(MyakuExportJob){subject, options, file}, error) &&
         myaku_store_audit_export(store, 0, recording_id, formats[options->format].name,
                                  !options->anonymous, error) &&
         myaku_whole_file_commit(file, error);
}
