/* Whether a table was cut off. Many whole files also lack their last line break, so that alone says
 * nothing: the last row must also be shorter than every row above it. */
#pragma once

#include "formats/sheet.h"

typedef enum {
  MYAKU_SHEET_END_WHOLE,
  MYAKU_SHEET_END_DOUBTFUL, /* fewer cells, or a number with fewer digits, as can happen */
  MYAKU_SHEET_END_CUT,      /* a date or a time that stops short of the column's form */
} MyakuSheetEnd;

MyakuSheetEnd myaku_sheet_judge_end(const MyakuSheet *sheet);
