/* A visit with everything in it, and the means to export it. */
#pragma once

#include "report/export.h"
#include "support/clinic.h"
#include "support/support.h"

/* Each is a formula, markup or a path if it is taken for anything but text. */
#define TEST_PATIENT_ID "=1+1/../007"
#define TEST_PATIENT_NAME "試験 <b>患者</b> & \"Müller\""
#define TEST_MARK "@dizzy <i>on standing</i>, めまいがすると言っている, then sat down again"
#define TEST_NOTES "+seen by the night shift"

/* Has a calibration from three cuff readings, a mark at 20 s, notes, and an alarm. */
gint64 myaku_test_full_visit(MyakuStore *store);
/* Returns the path of the file. */
char *myaku_test_export(MyakuStore *store, gint64 recording_id, MyakuExportOptions options);
/* Asserts that the text has nothing that the full visit's patient could be known by. */
void myaku_assert_anonymous(const char *text);
/* What outside_reader.py prints for the file. */
char *myaku_test_read_outside(const char *path);
