/* A stored recording as a file. Files are written whole or not at all, and every export is noted
 * in the audit trail. Any thread. */
#pragma once

#include "core/source.h"
#include "report/subject.h"

typedef enum {
  MYAKU_EXPORT_PDF,
  MYAKU_EXPORT_EDF,
  MYAKU_EXPORT_BDF,
  MYAKU_EXPORT_CSV,
  MYAKU_EXPORT_INTERVALS,
  MYAKU_EXPORT_FHIR,
  MYAKU_N_EXPORT_FORMATS,
} MyakuExportFormat;

typedef enum {
  MYAKU_PAPER_LOCAL, /* that of the user's locale */
  MYAKU_PAPER_A4,
  MYAKU_PAPER_LETTER,
} MyakuPaper;

typedef struct {
  MyakuExportFormat format;
  gboolean anonymous; /* see subject.h */
  gboolean replace;   /* else an existing file gives MYAKU_ERROR_EXISTS */
  MyakuPaper paper;
  const MyakuProgress *progress;
  GPtrArray *warnings; /* optional; gains a new translated sentence for each thing lost */
} MyakuExportOptions;

const char *myaku_export_format_get_ending(MyakuExportFormat format);
const char *myaku_export_format_get_label(MyakuExportFormat format);
gboolean myaku_export_format_from_name(const char *name, MyakuExportFormat *format);
gboolean myaku_export_format_from_path(const char *path, MyakuExportFormat *format);

/* A plain file name from the patient's id and the time, whatever the id holds. */
char *myaku_export_suggest_name(const MyakuSubject *subject, MyakuExportFormat format);

gboolean myaku_export(MyakuStore *store, gint64 recording_id, const char *path,
                      const MyakuExportOptions *options, GError **error);
