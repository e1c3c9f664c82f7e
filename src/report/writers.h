/* The writer of each format, as export.c calls it. */
#pragma once

#include "core/whole-file.h"
#include "report/export.h"

typedef struct {
  const MyakuSubject *subject;
  const MyakuExportOptions *options;
  MyakuWholeFile *file;
} MyakuExportJob;

gboolean myaku_write_pdf(const MyakuExportJob *job, GError **error);
/* EDF+ or BDF+. */
gboolean myaku_write_edf(const MyakuExportJob *job, GError **error);
gboolean myaku_write_waveform_table(const MyakuExportJob *job, GError **error);
gboolean myaku_write_intervals(const MyakuExportJob *job, GError **error);
gboolean myaku_write_fhir(const MyakuExportJob *job, GError **error);

void myaku_export_warn(const MyakuExportJob *job, const char *format, ...) G_GNUC_PRINTF(2, 3);
