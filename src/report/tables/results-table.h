/* The results of many recordings, a row for each. */
#pragma once

#include "core/source.h"
#include "store/recordings.h"

typedef struct {
  gint64 patient_key; /* or MYAKU_ANY_PATIENT */
  GDate from;         /* the first and the last local day; open where not valid */
  GDate to;
  gboolean workbook;  /* Excel's .xlsx, in which an id such as 007 stays text; else CSV */
  gboolean anonymous; /* patients are then only numbered, in order of appearance */
  gboolean replace;
  const MyakuProgress *progress;
} MyakuResultsTableOptions;

/* Written whole and audited, like any export. Results that are due are worked out first. */
gboolean myaku_export_results_table(MyakuStore *store, const char *path,
                                    const MyakuResultsTableOptions *options, GError **error);
