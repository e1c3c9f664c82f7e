#include "cli/files/input.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"

static gboolean
is_word(const char *typed, const char *word)
{
  return typed && g_ascii_strcasecmp(typed, word) == 0;
}

static gboolean
parse_rate(MyakuCliInput *self, GError **error)
{
  char *rest;

  if (!self->rate)
    return TRUE;
  self->options.rate_hz = g_ascii_strtod(g_strdelimit(self->rate, ",", '.'), &rest);
  if ((!*rest || is_word(g_strchug(rest), "Hz")) && self->options.rate_hz >= 1 &&
      self->options.rate_hz <= MYAKU_FILE_MAX_RATE_HZ)
    return TRUE;
  return myaku_cli_usage_error(error, _("--rate takes a number of hertz from 1 to %d"),
                               MYAKU_FILE_MAX_RATE_HZ);
}

static gboolean
parse_choices(MyakuCliInput *self, GError **error)
{
  if (is_word(self->signal, "ecg"))
    self->options.unlabelled_role = MYAKU_ROLE_ECG;
  else if (is_word(self->signal, "ppg"))
    self->options.unlabelled_role = MYAKU_ROLE_PPG;
  else if (self->signal)
    return myaku_cli_usage_error(error, _("--signal takes “ecg” or “ppg”"));

  if (is_word(self->intervals, "ms"))
    self->options.interval_unit_ms = 1;
  else if (is_word(self->intervals, "s"))
    self->options.interval_unit_ms = 1000;
  else if (self->intervals)
    return myaku_cli_usage_error(error, _("--intervals takes “ms” or “s”"));

  self->options.channel = self->channel;
  self->options.encoding = self->encoding;
  return TRUE;
}

gboolean
myaku_cli_input_parse_options(MyakuCliInput *self, MyakuCli *cli, const GOptionEntry *entries,
                              const char *operand, GError **error)
{
  guint n_operands = operand != NULL;
  const GOptionEntry own[] = {
      {"rate", 0, 0, G_OPTION_ARG_STRING, &self->rate,
       N_("The sampling rate of a file that states none"), N_("HZ")},
      {"signal", 0, 0, G_OPTION_ARG_STRING, &self->signal,
       N_("The signal to use, or that an unlabelled file holds"), "ecg|ppg"},
      {"channel", 0, 0, G_OPTION_ARG_FILENAME, &self->channel, N_("The channel to use"),
       N_("NAME")},
      {"intervals", 0, 0, G_OPTION_ARG_STRING, &self->intervals,
       N_("The file lists beat intervals in this unit"), "ms|s"},
      {"encoding", 0, 0, G_OPTION_ARG_STRING, &self->encoding,
       N_("The encoding of a text file, if it is not recognised"), N_("NAME")},
  };
  g_autoptr(GArray) all = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));

  g_array_append_vals(all, own, G_N_ELEMENTS(own));
  for (const GOptionEntry *entry = entries; entry && entry->long_name; entry++)
    g_array_append_vals(all, entry, 1);
  return myaku_cli_parse(cli, (const GOptionEntry *)all->data, operand, n_operands, n_operands,
                         error) &&
         parse_rate(self, error) && parse_choices(self, error);
}

gboolean
myaku_cli_input_parse(MyakuCliInput *self, MyakuCli *cli, const GOptionEntry *entries,
                      GError **error)
{
  return myaku_cli_input_parse_options(self, cli, entries, _("FILE"), error);
}

gboolean
myaku_cli_input_has_options(const MyakuCliInput *self)
{
  return self->rate || self->signal || self->channel || self->intervals || self->encoding;
}

static gboolean
holds_signal(const MyakuSetup *setup, MyakuRole role)
{
  static const MyakuRole pulse_roles[] = {MYAKU_ROLE_PPG, MYAKU_ROLE_IR, MYAKU_ROLE_RED,
                                          MYAKU_ROLE_RF_AMPLITUDE, MYAKU_ROLE_RF_B2};

  if (role == MYAKU_ROLE_ECG)
    return setup->intervals == MYAKU_INTERVALS_ECG || myaku_setup_find_role(setup, role) >= 0 ||
           myaku_setup_find_role(setup, MYAKU_ROLE_E1) >= 0;
  for (gsize i = 0; i < G_N_ELEMENTS(pulse_roles); i++)
    if (myaku_setup_find_role(setup, pulse_roles[i]) >= 0)
      return TRUE;
  return setup->intervals == MYAKU_INTERVALS_PULSE;
}

MyakuSource *
myaku_cli_input_open(MyakuCliInput *self, const char *path, GError **error)
{
  g_autoptr(MyakuSource) source = myaku_open_file(path, &self->options, error);

  if (!source)
    return NULL;

  const MyakuSetup *setup = myaku_source_get_setup(source);
  MyakuRole wanted = self->options.unlabelled_role;

  if (wanted != MYAKU_ROLE_OTHER && !self->options.any_content && !holds_signal(setup, wanted)) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                wanted == MYAKU_ROLE_ECG ? _("%s: The file has no ECG channel")
                                         : _("%s: The file has no PPG channel"),
                setup->name);
    return NULL;
  }
  if (self->channel) {
    const char *name = setup->channels[myaku_file_find_channel(setup, self->channel)].name;

    g_free(self->channel);
    self->options.channel = self->channel = g_strdup(name);
  }
  return g_steal_pointer(&source);
}

void
myaku_cli_input_print_warnings(MyakuSource *source)
{
  for (const char *const *warning = myaku_source_get_warnings(source); *warning; warning++)
    g_printerr(_("myaku-cli: warning: %s\n"), *warning);
}

void
myaku_cli_input_clear(MyakuCliInput *self)
{
  g_free(self->rate);
  g_free(self->signal);
  g_free(self->channel);
  g_free(self->intervals);
  g_free(self->encoding);
}
