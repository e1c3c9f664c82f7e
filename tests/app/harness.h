/* A real window on a throw-away database, for tests of what the user sees and does. */
#pragma once

#include "app/window.h"
#include "support/support.h"

/* Call it in place of myaku_test_init(), and run the tests with myaku_test_app_run(). */
void myaku_test_app_init(int *argc, char ***argv);
int myaku_test_app_run(void);

/* Shown, with its own store unless one is given. */
MyakuWindow *myaku_test_window_new(MyakuStore *store);
/* Destroys it and waits until its recording is closed. */
void myaku_test_window_close(MyakuWindow *window);

/* Runs the main loop until the condition holds, and fails if it never does. */
#define myaku_test_wait_until(condition)                                                           \
  for (gint64 since_us = g_get_monotonic_time(); !(condition);)                                    \
  myaku_test_iterate(since_us, #condition)
void myaku_test_iterate(gint64 since_us, const char *condition);

/* These search what is on screen, and give NULL if there is none. The last two look for text in
 * labels: the first for any label that holds it, the second for a button with exactly that. */
gpointer myaku_test_find_type(gpointer root, GType type);
GtkWidget *myaku_test_find_text(gpointer root, const char *text);
GtkWidget *myaku_test_find_button(gpointer root, const char *label);
void myaku_test_click(gpointer root, const char *label);

/* The dialog over a window, or NULL; and the answer to a message dialog, once it is there. */
GtkWindow *myaku_test_find_dialog(gpointer window);
void myaku_test_answer(gpointer window, const char *response);
