/* The options of every command that reads a recording from a file.
 *
 *   g_auto(MyakuCliInput) input = {0};
 *
 *   if (!myaku_cli_input_parse(&input, cli, own_entries, error))
 *     return FALSE;
 *   source = myaku_cli_input_open(&input, cli->words[0], error);
 *   … read it …
 *   myaku_cli_input_print_warnings(source);
 */
#pragma once

#include "cli/cli.h"
#include "formats/open.h"

typedef struct {
  /* As typed. Once the file is open, `channel` is spelled as in the file. */
  char *rate;
  char *signal;
  char *channel;
  char *intervals;
  char *encoding;
  /* `unlabelled_role` is the signal asked for: ECG, PPG, or OTHER for no choice. */
  MyakuOpenOptions options;
} MyakuCliInput;

/* myaku_cli_parse() for one FILE, with these options and the command's own (or NULL). */
gboolean myaku_cli_input_parse(MyakuCliInput *self, MyakuCli *cli, const GOptionEntry *entries,
                               GError **error);
/* The same for a command with another operand, or with none if that is NULL. */
gboolean myaku_cli_input_parse_options(MyakuCliInput *self, MyakuCli *cli,
                                       const GOptionEntry *entries, const char *operand,
                                       GError **error);
gboolean myaku_cli_input_has_options(const MyakuCliInput *self);
/* Fails if the file lacks the channel or signal asked for, or has no heart signal at all. */
MyakuSource *myaku_cli_input_open(MyakuCliInput *self, const char *path, GError **error);
/* Call it after reading, which may find more flaws. */
void myaku_cli_input_print_warnings(MyakuSource *source);
void myaku_cli_input_clear(MyakuCliInput *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MyakuCliInput, myaku_cli_input_clear)
