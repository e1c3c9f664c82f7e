#include "formats/open.h"

#include <glib/gi18n-lib.h>

#include "formats/bytes.h"
#include "formats/edf/edf.h"
#include "formats/labels.h"
#include "formats/text/text.h"
#include "formats/wfdb/wfdb.h"

#define SIGNATURE_LENGTH 256
#define MAX_LISTED_CHANNELS 16

static gboolean
read_any_kind(MyakuFileSource *source, const char *path, const MyakuOpenOptions *options,
              GError **error)
{
  g_autoptr(MyakuBytes) bytes = myaku_bytes_open(path, error);
  gsize length = 0;
  g_autofree char *head =
      bytes ? myaku_bytes_read_head(bytes, SIGNATURE_LENGTH, &length, error) : NULL;

  if (!head)
    return FALSE;
  if (length == 0)
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The file is empty"));

  g_autofree char *header = myaku_wfdb_find_header(path);

  if (myaku_edf_has_signature(head, length))
    return myaku_edf_read(source, path, error);
  if (header)
    return myaku_wfdb_read(source, header, path, options, error);
  return myaku_text_read(source, path, options, error);
}

int
myaku_file_find_channel(const MyakuSetup *setup, const char *name)
{
  g_autofree char *wanted = myaku_label_fold(name);
  int found = -1;

  for (guint i = 0; i < setup->n_channels; i++) {
    const MyakuChannel *channel = &setup->channels[i];
    g_autofree char *labelled = g_strjoin(" ", channel->name, channel->unit, NULL);
    g_autofree char *with_unit = myaku_label_fold(labelled);
    g_autofree char *bare = myaku_label_fold(channel->name);

    if (g_str_equal(name, channel->name))
      return (int)i;
    if (found < 0 && (g_str_equal(wanted, bare) || g_str_equal(wanted, with_unit)))
      found = (int)i;
  }
  return found;
}

static char *
list_channels(const MyakuSetup *setup)
{
  GString *list = g_string_new(NULL);

  for (guint i = 0; i < MIN(setup->n_channels, MAX_LISTED_CHANNELS); i++)
    g_string_append_printf(list, "%s%s", i > 0 ? ", " : "", setup->channels[i].name);
  if (setup->n_channels > MAX_LISTED_CHANNELS)
    g_string_append(list, ", …");
  return g_string_free(list, FALSE);
}

static gboolean
is_heart_role(MyakuRole role)
{
  static const MyakuRole roles[] = {
      MYAKU_ROLE_ECG,           MYAKU_ROLE_E1,           MYAKU_ROLE_PPG,
      MYAKU_ROLE_RED,           MYAKU_ROLE_IR,           MYAKU_ROLE_RF_B2,
      MYAKU_ROLE_CUFF_PRESSURE, MYAKU_ROLE_RF_AMPLITUDE, MYAKU_ROLE_RF_PHASE,
  };

  for (gsize i = 0; i < G_N_ELEMENTS(roles); i++)
    if (roles[i] == role)
      return TRUE;
  return FALSE;
}

gboolean
myaku_file_has_heart_signal(const MyakuSetup *setup)
{
  for (guint i = 0; i < setup->n_channels; i++)
    if (is_heart_role(setup->channels[i].role))
      return TRUE;
  return setup->intervals != MYAKU_INTERVALS_NONE;
}

static MyakuChannel *
find_unlabelled(MyakuSetup *setup)
{
  for (guint i = 0; i < setup->n_channels; i++)
    if (setup->channels[i].role == MYAKU_ROLE_OTHER &&
        myaku_label_is_generic(setup->channels[i].name))
      return &setup->channels[i];
  return NULL;
}

static gboolean
name_chosen_channel(MyakuSetup *setup, const MyakuOpenOptions *options, GError **error)
{
  int found = myaku_file_find_channel(setup, options->channel);
  g_autofree char *names = list_channels(setup);

  if (found < 0)
    return myaku_file_fail(error, MYAKU_ERROR_NOT_FOUND,
                           _("There is no channel “%s”. The channels are: %s"), options->channel,
                           names);

  MyakuChannel *channel = &setup->channels[found];

  if (!is_heart_role(channel->role) && options->unlabelled_role != MYAKU_ROLE_OTHER)
    channel->role = options->unlabelled_role;
  if (channel->role == MYAKU_ROLE_ARTERIAL_PRESSURE)
    channel->role = MYAKU_ROLE_PPG;
  /* Analysis takes the first channel in a role, also when it later reads a stored recording. */
  for (MyakuChannel *earlier = setup->channels; earlier < channel && !options->any_content;
       earlier++)
    earlier->role = earlier->role == channel->role ? MYAKU_ROLE_OTHER : earlier->role;
  if (!is_heart_role(channel->role) && channel->role != MYAKU_ROLE_RESPIRATION &&
      !options->any_content)
    return myaku_file_ask(options, MYAKU_QUESTION_SIGNAL,
                          _("That channel is not labelled as a heart signal.\n"
                            "If it is one, give --signal ecg or --signal ppg"),
                          error);
  return TRUE;
}

static gboolean
settle_roles(MyakuSetup *setup, const MyakuOpenOptions *options, GError **error)
{
  MyakuChannel *unlabelled = find_unlabelled(setup);

  if (options->channel && !name_chosen_channel(setup, options, error))
    return FALSE;
  if (unlabelled && !myaku_file_has_heart_signal(setup))
    unlabelled->role = options->unlabelled_role;
  if (myaku_file_has_heart_signal(setup) || options->any_content)
    return TRUE;
  if (setup->n_channels == 0)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file holds no signals, so there is no heart signal to measure"));
  if (unlabelled)
    return myaku_file_ask(options, MYAKU_QUESTION_SIGNAL,
                          _("No heart signal is labelled in the file.\n"
                            "Say which it holds with --signal ecg or --signal ppg"),
                          error);

  g_autofree char *names = list_channels(setup);

  if (options->question)
    *options->question = MYAKU_QUESTION_SIGNAL;
  return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                         _("The file holds no heart signal (ECG or PPG). Its channels are: %s.\n"
                           "If one of them is a heart signal, give --channel and --signal"),
                         names);
}

MyakuSource *
myaku_open_file(const char *path, const MyakuOpenOptions *options, GError **error)
{
  static const MyakuOpenOptions no_options;
  g_autoptr(MyakuFileSource) source = myaku_file_source_new(path);

  options = options ? options : &no_options;
  if (read_any_kind(source, path, options, error) &&
      settle_roles(myaku_file_source_get_draft(source), options, error) &&
      myaku_file_source_seal(source, error))
    return MYAKU_SOURCE(g_steal_pointer(&source));
  myaku_file_name_in_error(error, path);
  return NULL;
}
