/* Sets text and drawings down the pages of a report. Lengths are points; the origin is the top
 * left of a page's body. All text is plain, never markup. */
#pragma once

#include "report/chart.h"

#define MYAKU_MM (72 / 25.4)

typedef enum {
  MYAKU_TEXT_BODY,
  MYAKU_TEXT_STRONG,
  MYAKU_TEXT_SMALL,
  MYAKU_TEXT_HEADING,
  MYAKU_TEXT_TITLE,
  MYAKU_TEXT_FIGURE,
} MyakuTextStyle;

typedef struct {
  double width;
  double height;
  GPtrArray *pages; /* of recording surfaces */
  cairo_t *cr;      /* on the last of them */
  double y;
  PangoContext *pango;
  gboolean lacks_glyphs; /* some character is in no installed font */
} MyakuFlow;

typedef struct {
  double share; /* of the width; 0 ends the list */
  MyakuTextStyle style;
  PangoAlignment alignment;
} MyakuColumn;

MyakuFlow *myaku_flow_new(double width, double height);
void myaku_flow_free(MyakuFlow *self);

/* Turns the page unless this much room is left. */
void myaku_flow_need(MyakuFlow *self, double height);

/* Text wrapped to a width, and drawn where the caller says. */
PangoLayout *myaku_flow_lay_out(MyakuFlow *self, MyakuTextStyle style, const char *text,
                                double width, PangoAlignment alignment);
double myaku_layout_get_height(PangoLayout *layout);
void myaku_layout_draw(PangoLayout *layout, cairo_t *cr, double x, double y);
/* Both in one, flush left. Returns the height. */
double myaku_flow_put(MyakuFlow *self, MyakuTextStyle style, const char *text, double x, double y,
                      double width);

/* These move down the page. A heading stays with the first `following` points below it. */
void myaku_flow_heading(MyakuFlow *self, const char *text, double following);
void myaku_flow_paragraph(MyakuFlow *self, MyakuTextStyle style, const char *text);
/* A row of a table. A cell that is too long for a page goes on over the next. */
void myaku_flow_row(MyakuFlow *self, const MyakuColumn *columns, const char *const *cells);
/* Charts side by side under their titles. It frees them, and skips NULL and empty ones. */
void myaku_flow_charts(MyakuFlow *self, MyakuChart **charts, const char *const *titles, guint count,
                       double height);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuFlow, myaku_flow_free)
