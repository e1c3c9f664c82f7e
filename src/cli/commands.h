#pragma once

#include "cli/cli.h"

gboolean myaku_cli_alarms(MyakuCli *cli, GError **error);
gboolean myaku_cli_analyze(MyakuCli *cli, GError **error);
gboolean myaku_cli_audit(MyakuCli *cli, GError **error);
gboolean myaku_cli_backup(MyakuCli *cli, GError **error);
gboolean myaku_cli_beats(MyakuCli *cli, GError **error);
gboolean myaku_cli_cuff(MyakuCli *cli, GError **error);
gboolean myaku_cli_decode(MyakuCli *cli, GError **error);
gboolean myaku_cli_export(MyakuCli *cli, GError **error);
gboolean myaku_cli_gain(MyakuCli *cli, GError **error);
gboolean myaku_cli_import(MyakuCli *cli, GError **error);
gboolean myaku_cli_info(MyakuCli *cli, GError **error);
gboolean myaku_cli_model(MyakuCli *cli, GError **error);
gboolean myaku_cli_oximeter(MyakuCli *cli, GError **error);
gboolean myaku_cli_patient(MyakuCli *cli, GError **error);
gboolean myaku_cli_pressure(MyakuCli *cli, GError **error);
gboolean myaku_cli_record(MyakuCli *cli, GError **error);
gboolean myaku_cli_recordings(MyakuCli *cli, GError **error);
gboolean myaku_cli_restore(MyakuCli *cli, GError **error);
gboolean myaku_cli_sensors(MyakuCli *cli, GError **error);
gboolean myaku_cli_train(MyakuCli *cli, GError **error);
gboolean myaku_cli_upload(MyakuCli *cli, GError **error);
