/* The commands "cuff import" and "patient import". */
#pragma once

#include "cli/cli.h"

gboolean myaku_cli_cuff_import(MyakuCli *cli, GError **error);
gboolean myaku_cli_patient_import(MyakuCli *cli, GError **error);
