#include "cli/cli.h"

#include <glib/gi18n-lib.h>
#include <locale.h>

gboolean
myaku_cli_usage_error(GError **error, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_propagate_error(error,
                    g_error_new_valist(G_OPTION_ERROR, G_OPTION_ERROR_FAILED, format, arguments));
  va_end(arguments);
  return FALSE;
}

static void
print_commands(const MyakuCli *cli, const MyakuCommand *commands)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  g_print(_("Usage: %s COMMAND … [--json] [--db FILE]\n\n"), cli->command);
  for (const MyakuCommand *command = commands; command->name; command++)
    myaku_table_add_row(table, "", command->name, _(command->summary), NULL);
  myaku_table_print(table);
}

/* The position of the command's name, which the options of all commands may precede. */
static guint
find_command_word(char **words)
{
  guint at = 0;

  while (words[at]) {
    if (g_str_equal(words[at], "--db") && words[at + 1])
      at += 2;
    else if (g_str_equal(words[at], "--json") || g_str_has_prefix(words[at], "--db="))
      at++;
    else
      break;
  }
  return at;
}

static void
consume_command_word(MyakuCli *cli, guint at)
{
  g_autofree char *word = cli->words[at];
  g_autofree char *so_far = cli->command;

  cli->command = g_strjoin(" ", so_far, word, NULL);
  memmove(cli->words + at, cli->words + at + 1, (g_strv_length(cli->words) - at) * sizeof(char *));
}

gboolean
myaku_cli_dispatch(MyakuCli *cli, const MyakuCommand *commands, GError **error)
{
  guint at = find_command_word(cli->words);
  const char *word = cli->words[at];

  if (!word)
    return myaku_cli_usage_error(error, _("A command is missing"));
  if (g_str_equal(word, "--help") || g_str_equal(word, "-h")) {
    print_commands(cli, commands);
    return TRUE;
  }
  for (const MyakuCommand *command = commands; command->name; command++) {
    if (g_str_equal(word, command->name)) {
      consume_command_word(cli, at);
      return command->run(cli, error);
    }
  }
  return myaku_cli_usage_error(error, _("There is no command “%s”"), word);
}

static void
use_neutral_locale(void)
{
  (void)setlocale(LC_NUMERIC, "C");
  (void)setlocale(LC_MESSAGES, "C");
  (void)setlocale(LC_TIME, "C");
}

static gboolean
parse_words(MyakuCli *cli, GOptionContext *context, GError **error)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

  g_strv_builder_add(builder, cli->command);
  g_strv_builder_addv(builder, (const char **)cli->words);

  g_auto(GStrv) words = g_strv_builder_end(builder);

  g_set_prgname(cli->command);
  if (!g_option_context_parse_strv(context, &words, error))
    return FALSE;
  g_strfreev(cli->words);
  cli->words = g_strdupv(words + (g_strcmp0(words[1], "--") == 0 ? 2 : 1));
  return TRUE;
}

gboolean
myaku_cli_parse(MyakuCli *cli, const GOptionEntry *entries, const char *operands,
                guint min_operands, guint max_operands, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(operands);
  const GOptionEntry common[] = {
      {"json", 0, 0, G_OPTION_ARG_NONE, &cli->json, N_("Print JSON"), NULL},
      {"db", 0, 0, G_OPTION_ARG_FILENAME, &cli->db_path, N_("The clinic’s database"), N_("FILE")},
      {NULL},
  };

  if (entries)
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
  g_option_context_add_main_entries(context, common, GETTEXT_PACKAGE);
  if (!parse_words(cli, context, error))
    return FALSE;
  if (cli->json)
    use_neutral_locale();

  guint count = g_strv_length(cli->words);

  if (count < min_operands)
    return myaku_cli_usage_error(error, _("%s is missing"), operands);
  if (count > max_operands)
    return myaku_cli_usage_error(error, _("“%s” was not expected"), cli->words[max_operands]);
  return TRUE;
}
