/* Dates and times that a table spreads over neighbouring columns. */
#pragma once

#include "formats/sheet.h"

/* What such columns are called once they are joined, as myaku_label_has() takes it. */
#define MYAKU_JOINED_DATE_WORDS "year month day|yyyy mm dd|jahr monat tag|年 月 日"
#define MYAKU_JOINED_TIME_WORDS "hh mm"

/* Writes each date or time into the first of its columns, and empties the others. A date's is then
 * named "Year/Month/Day" in the table's own words. */
void myaku_sheet_join_dates(MyakuSheet *sheet);
