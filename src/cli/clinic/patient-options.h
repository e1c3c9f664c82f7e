/* The options that describe a patient, for registering and for editing. */
#pragma once

#include "cli/cli.h"
#include "store/patient.h"

/* As typed; NULL where an option was not given. */
typedef struct {
  char *id;
  char *name;
  char *born;
  char *sex;
  char *race;
  char *skin_type;
  char *height;
  char *weight;
  char *notes;
  gboolean pacemaker;
  gboolean no_pacemaker;
} MyakuPatientOptions;

/* Calls myaku_cli_parse(). */
gboolean myaku_patient_options_parse(MyakuPatientOptions *self, MyakuCli *cli, const char *operand,
                                     GError **error);
/* Sets the fields that were given. An empty value clears its field. */
gboolean myaku_patient_options_apply(const MyakuPatientOptions *self, MyakuPatient *patient,
                                     GError **error);
void myaku_patient_options_clear(MyakuPatientOptions *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MyakuPatientOptions, myaku_patient_options_clear)
