/* The report of a visit, laid out in pages for a PDF file or a printer. */
#pragma once

#include <cairo.h>

#include "report/export.h"

typedef struct _MyakuReport MyakuReport;

/* Analyses the recording, so it belongs on a thread; afterwards any one thread may draw it. */
MyakuReport *myaku_report_new(const MyakuSubject *subject, MyakuPaper paper,
                              const MyakuProgress *progress, GError **error);
void myaku_report_free(MyakuReport *self);

guint myaku_report_count_pages(const MyakuReport *self);
/* In points from the corner of the sheet. */
void myaku_report_draw_page(MyakuReport *self, cairo_t *cr, guint page);

/* A4 or Letter, for MYAKU_PAPER_LOCAL too. */
MyakuPaper myaku_paper_resolve(MyakuPaper paper);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuReport, myaku_report_free)
