/* The screening tables and what stands beside them, in the user's language, for the window and
 * the PDF alike. */
#pragma once

#include "analysis/rhythm/grading.h"

#define MYAKU_GRADE_TABLE_ROWS (1 + MYAKU_N_GRADES)
#define MYAKU_GRADE_TABLE_MAX_COLUMNS (1 + MYAKU_N_RISK_COLUMNS)

/* Row 0 holds the headings. Column 0 holds the grades, the best first. */
typedef struct {
  const char *title;
  guint n_columns;
  char *cells[MYAKU_GRADE_TABLE_ROWS][MYAKU_GRADE_TABLE_MAX_COLUMNS];
  guint marked_row; /* the patient's cell; 0 when there is no grade */
  guint marked_column;
  char *verdict; /* the grade in words, or why there is none; empty before any measurement */
} MyakuGradeTable;

/* `id` is MYAKU_MEASURE_DIABETES_RISK or MYAKU_MEASURE_STRESS. `measures` may be NULL. */
MyakuGradeTable *myaku_grade_table_new(MyakuMeasureId id, const MyakuMeasures *measures,
                                       const MyakuPerson *person);
void myaku_grade_table_free(MyakuGradeTable *self);

/* The norm and the lower limit for the person's age, or why there are none. */
char *myaku_screening_describe_norm(const MyakuPerson *person);
/* Where CVR-R lies against them; NULL without a value or a norm. */
const char *myaku_screening_compare_with_norm(const MyakuMeasure *cvrr, const MyakuPerson *person);
/* What must be read with the tables. The source, ECG or pulse, is the note of CVR-R. */
const char *myaku_screening_get_caution(void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuGradeTable, myaku_grade_table_free)
