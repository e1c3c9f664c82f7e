/* What `record` prints as things happen: JSON Lines, or lines for people. */
#pragma once

#include "cli/cli.h"
#include "monitor/visit.h"

typedef struct _MyakuRecordLog MyakuRecordLog;

typedef enum {
  MYAKU_LOG_JSON,
  MYAKU_LOG_TEXT,
  MYAKU_LOG_SUMMARY, /* text without the line for each second */
} MyakuLogStyle;

/* Follows the visit's signals until it is freed. */
MyakuRecordLog *myaku_record_log_new(MyakuVisit *visit, MyakuLogStyle style);
void myaku_record_log_free(MyakuRecordLog *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuRecordLog, myaku_record_log_free)
