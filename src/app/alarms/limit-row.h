/* One alarm limit. It emits "changed" when the user has altered it. */
#pragma once

#include <adwaita.h>

#include "monitor/alarms/limits.h"

#define MYAKU_TYPE_LIMIT_ROW (myaku_limit_row_get_type())
G_DECLARE_FINAL_TYPE(MyakuLimitRow, myaku_limit_row, MYAKU, LIMIT_ROW, AdwActionRow)

MyakuLimitRow *myaku_limit_row_new(MyakuLimitId id, gboolean of_patient);
/* `inherited` are the limits that hold where this scope sets none. */
void myaku_limit_row_show(MyakuLimitRow *self, const MyakuLimits *limits,
                          const MyakuLimits *inherited);
/* Writes its own limit into `limits`. */
void myaku_limit_row_read(MyakuLimitRow *self, MyakuLimits *limits);
