#include <glib/gi18n-lib.h>
#include <stdio.h>

#include "cli/commands.h"
#include "core/install.h"

#define EXIT_USAGE 2

static const MyakuCommand commands[] = {
    {"info", myaku_cli_info, N_("List the channels of a file")},
    {"beats", myaku_cli_beats, N_("List the beats in a file")},
    {"analyze", myaku_cli_analyze, N_("Measure a file")},
    {"sensors", myaku_cli_sensors, N_("List the sensors in reach")},
    {"decode", myaku_cli_decode, N_("Decode a capture of a sensor’s bytes")},
    {"patient", myaku_cli_patient, N_("Register, find, change or erase patients")},
    {"record", myaku_cli_record, N_("Measure and record from a sensor")},
    {"upload", myaku_cli_upload, N_("Fetch what a sensor has stored")},
    {"import", myaku_cli_import, N_("Add a file to the clinic’s recordings")},
    {"recordings", myaku_cli_recordings, N_("List, show or move recordings")},
    {"export", myaku_cli_export, N_("Write a report or the data of a recording")},
    {"cuff", myaku_cli_cuff, N_("Add, import or list cuff readings")},
    {"pressure", myaku_cli_pressure, N_("Estimate pressure over a recording")},
    {"train", myaku_cli_train, N_("Fit a pulse shape model")},
    {"model", myaku_cli_model, N_("Show or choose the pulse shape model")},
    {"gain", myaku_cli_gain, N_("Show or set the initial LED levels")},
    {"oximeter", myaku_cli_oximeter, N_("Show or set a sensor’s SpO₂ calibration")},
    {"alarms", myaku_cli_alarms, N_("Show or set the alarm limits")},
    {"audit", myaku_cli_audit, N_("Show who changed, exported or erased what")},
    {"backup", myaku_cli_backup, N_("Copy the database")},
    {"restore", myaku_cli_restore, N_("Replace the database with a backup")},
    {NULL},
};

/* A full disk behind standard output must not pass for success. */
static gboolean
flush_output(GError **error)
{
  int failure = fflush(stdout) == 0 ? 0 : errno;

  if (!ferror(stdout))
    return TRUE;
  /* The errno of an earlier write is long gone. */
  g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_IO, _("Cannot write the output: %s"),
              failure ? g_strerror(failure) : _("its reader has ended, or its disk is full"));
  return FALSE;
}

int
main(int argc, char **argv)
{
  g_autoptr(GError) error = NULL;
  MyakuCli cli = {.command = g_strdup("myaku-cli"), .words = g_strdupv(argv + MIN(argc, 1))};
  int status = EXIT_SUCCESS;

  myaku_install_set_up_locale();
  if (g_strcmp0(cli.words[0], "--version") == 0) {
    g_print("myaku-cli %s\n", MYAKU_VERSION);
  } else if (!myaku_cli_dispatch(&cli, commands, &error) || !flush_output(&error)) {
    status = error->domain == G_OPTION_ERROR ? EXIT_USAGE : EXIT_FAILURE;
    g_printerr("myaku-cli: %s\n", error->message);
    if (status == EXIT_USAGE)
      g_printerr(_("Try “%s --help”.\n"), cli.command);
  }
  g_free(cli.command);
  g_strfreev(cli.words);
  g_free(cli.db_path);
  return status;
}
