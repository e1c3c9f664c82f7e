/* The database's tables, and the steps that lead from each format to the next. */
#pragma once

#include <glib.h>

/* "Myak", in the file's header. */
#define MYAKU_APPLICATION_ID 0x4d79616b

/* Step i is the SQL that makes format i + 1 from format i, and the list ends with NULL.
 * A released step never changes: a new format is a new step, and a new fixture for the tests. */
const char *const *myaku_schema_get_steps(void);
/* The format that this version writes. */
guint myaku_schema_get_format(void);

/* Takes the steps that the file lacks, all or none. */
gboolean myaku_schema_migrate(const char *path, const char *const *steps, GError **error);
