/* Whether two registrations may be of the same person. */
#pragma once

#include "store/patient.h"

/* The name's folded words in alphabetical order, so that "Doe, Jane" equals "Jane Doe". */
char *myaku_likeness_fold_name(const char *name);

/* True for the same name with a birth date that is the same, unknown or one slip away; and for the
 * same birth date with a name that is a slip away or lacks a word. */
gboolean myaku_likeness_is_close(const MyakuPatient *a, const MyakuPatient *b);
