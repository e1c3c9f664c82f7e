#pragma once

#include "analysis/analyzer.h"
#include "cli/files/input.h"

/* Opens the file and analyses all of it. `signal` is set to the one that the user chose, else to
 * the ECG if there is one; a chosen pulse leaves the ECG out. */
MyakuAnalyzer *myaku_cli_analyze_file(MyakuCliInput *input, const char *path,
                                      MyakuAnalyzerOptions options, MyakuSignal *signal,
                                      GError **error);
