/* For commands that use the clinic's database. Call these after myaku_cli_parse(). */
#pragma once

#include "cli/cli.h"
#include "store/patients.h"
#include "store/recordings.h"

/* Opens what --db names, or the default. */
MyakuStore *myaku_cli_open_store(MyakuCli *cli, GError **error);

/* All three take what was typed. NULL is wrong usage: --patient or --recording is missing. */
MyakuPatient *myaku_cli_find_patient(MyakuStore *store, const char *id, GError **error);
MyakuRecording *myaku_cli_find_recording(MyakuStore *store, const char *id, GError **error);
gboolean myaku_cli_find_patient_key(MyakuStore *store, const char *id, gint64 *key, GError **error);

/* Adds a row's number as a member; null for 0. */
void myaku_cli_add_key(JsonBuilder *builder, const char *name, gint64 key);
/* Adds a member in ISO 8601, in local time with its offset; null for 0. */
void myaku_cli_add_time(JsonBuilder *builder, const char *name, gint64 unix_s);
