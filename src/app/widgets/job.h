/* Long work on a thread. If it lasts, a dialog shows its progress and offers to cancel it. */
#pragma once

#include "app/workspace.h"
#include "core/source.h"

typedef struct {
  const char *heading; /* "Backing Up…" */
  const char *failure; /* the heading over an error, such as "Cannot Back Up" */
  gboolean is_uninterruptible;

  /* On the thread. */
  gboolean (*work)(gpointer data, const MyakuProgress *progress, GError **error);
  /* On the GTK thread, after success, if the window is still there. May be NULL. */
  void (*done)(MyakuWorkspace *workspace, gpointer data);
  gpointer data;
  GDestroyNotify free_data; /* on the GTK thread; may be NULL */
} MyakuJob;

/* The headings must outlive the job, as translations do. The application waits for the job. */
void myaku_job_run(MyakuWorkspace *workspace, const MyakuJob *job);
