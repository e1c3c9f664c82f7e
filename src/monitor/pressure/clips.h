/* Training examples from a folder of pulse clips with a table of people, as PPG-BP has them.
 *
 * The table has a row for each person: an id, and any of systolic, diastolic, age and sex. A clip
 * is a person's if it is named ID, ID_ANYTHING or ID-ANYTHING, or lies in a folder named ID. */
#pragma once

#include "analysis/pressure/learning/examples.h"
#include "core/source.h"

typedef struct {
  const char *table_path; /* NULL for subjects.csv, or else the folder's only .csv or .tsv file */
  double rate_hz;         /* of clips that state none */
} MyakuClipOptions;

/* The clips that were left out. */
typedef struct {
  guint n_unclean; /* without a whole, clean beat */
  guint n_duplicates;
  guint n_simulated;
} MyakuClipLosses;

/* Returns MyakuExamples. A clip that cannot be read is an error, and so is a folder with no usable
 * clip. */
GArray *myaku_clips_read(const char *folder, const MyakuClipOptions *options,
                         MyakuClipLosses *losses, const MyakuProgress *progress, GError **error);
