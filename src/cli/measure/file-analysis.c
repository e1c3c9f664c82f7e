#include "cli/measure/file-analysis.h"

#include <math.h>

#include "analysis/leads-stage.h"

static gboolean
carries_pulse(MyakuRole role)
{
  MyakuSignal signal;

  return role == MYAKU_ROLE_ARTERIAL_PRESSURE ||
         (myaku_role_get_signal(role, &signal) && signal == MYAKU_SIGNAL_PULSE);
}

static MyakuSignal
choose_signal(const MyakuCliInput *input, const MyakuSetup *setup)
{
  gboolean has_ecg = setup->intervals == MYAKU_INTERVALS_ECG ||
                     myaku_setup_find_role(setup, MYAKU_ROLE_ECG) >= 0 ||
                     myaku_setup_find_role(setup, MYAKU_ROLE_E1) >= 0;

  if (input->options.unlabelled_role != MYAKU_ROLE_OTHER)
    return carries_pulse(input->options.unlabelled_role) ? MYAKU_SIGNAL_PULSE : MYAKU_SIGNAL_ECG;
  for (guint i = 0; input->channel && i < setup->n_channels; i++)
    if (g_str_equal(setup->channels[i].name, input->channel))
      return carries_pulse(setup->channels[i].role) ? MYAKU_SIGNAL_PULSE : MYAKU_SIGNAL_ECG;
  return has_ecg ? MYAKU_SIGNAL_ECG : MYAKU_SIGNAL_PULSE;
}

MyakuAnalyzer *
myaku_cli_analyze_file(MyakuCliInput *input, const char *path, MyakuAnalyzerOptions options,
                       MyakuSignal *signal, GError **error)
{
  g_autoptr(MyakuSource) source = myaku_cli_input_open(input, path, error);

  if (!source)
    return NULL;
  *signal = choose_signal(input, myaku_source_get_setup(source));
  options.channel = input->channel;
  options.without[MYAKU_SIGNAL_ECG] = *signal == MYAKU_SIGNAL_PULSE;
  options.without[MYAKU_SIGNAL_PULSE] = options.beats_only && *signal == MYAKU_SIGNAL_ECG;
  options.without[MYAKU_SIGNAL_RESPIRATION] = options.beats_only;

  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(myaku_source_get_setup(source), &options);

  if (!myaku_analyzer_read(analyzer, source, INFINITY, NULL, error))
    return NULL;
  myaku_cli_input_print_warnings(source);
  return g_steal_pointer(&analyzer);
}
