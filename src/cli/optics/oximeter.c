#include "cli/commands.h"

/* PLACEHOLDER */
gboolean
myaku_cli_oximeter(MyakuCli *cli, GError **error)
{
  return myaku_cli_usage_error(error, "PLACEHOLDER");
}
