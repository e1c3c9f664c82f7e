/* What the names of channels and columns mean, in English, Japanese and German. */
#pragma once

#include "core/role.h"

#define MYAKU_LEAD_WORDS                                                                           \
  "lead|ableitung|dérivation|derivación|derivazione|derivação|afleiding|リード|誘導|导联|導程|유도"
#define MYAKU_SYSTOLIC_WORDS                                                                       \
  "sys|syst|systolic|systole|systolisch|systolischer|sbp|最高血圧|収縮期|最高"
#define MYAKU_DIASTOLIC_WORDS                                                                      \
  "dia|diast|diastolic|diastole|diastolisch|diastolischer|dbp|最低血圧|拡張期|最低"

/* The form in which labels are compared: lower case, of normal width, with single spaces between
 * words and nothing else. "ＲＲ_Interval (ms)" gives "rr interval ms". */
char *myaku_label_fold(const char *label);
/* Whether a folded label is one of the `words`, which are separated by "|". */
gboolean myaku_label_is(const char *folded, const char *words);
/* Whether it holds one of them as whole words. Japanese ones may stand anywhere in it. */
gboolean myaku_label_has(const char *folded, const char *words);

/* Splits "ECG [mV]", "ECG (mV)" or "ecg_mV". The unit is empty where there is none. */
void myaku_label_split(const char *label, char **name, char **unit);
gboolean myaku_label_is_unit(const char *text);

MyakuRole myaku_label_get_role(const char *name);
/* Whether a name says nothing of the signal, such as "value" or "channel 2". */
gboolean myaku_label_is_generic(const char *name);
/* Whether a title or comment marks the data as simulated. */
gboolean myaku_label_marks_simulation(const char *text);
/* Whether a folded label speaks of beat intervals. */
gboolean myaku_label_names_intervals(const char *folded);
/* Whether a cell says "morning" or the like. */
gboolean myaku_label_names_part_of_day(const char *text);
/* Whether a cell begins a row of totals. */
gboolean myaku_label_names_total(const char *text);
