/* The readings that Bluetooth cuffs have sent, which wait to be given to a patient. */
#pragma once

#include "cli/cli.h"
#include "store/cuff.h"

/* The commands "cuff waiting" and "cuff discard". */
gboolean myaku_cli_cuff_waiting(MyakuCli *cli, GError **error);
gboolean myaku_cli_cuff_discard(MyakuCli *cli, GError **error);

/* By its number, as typed. */
gboolean myaku_cli_find_waiting(MyakuStore *store, const char *number, MyakuInboxReading *found,
                                GError **error);
