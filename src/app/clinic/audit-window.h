#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_AUDIT_WINDOW (myaku_audit_window_get_type())
G_DECLARE_FINAL_TYPE(MyakuAuditWindow, myaku_audit_window, MYAKU, AUDIT_WINDOW, AdwWindow)

/* The audit trail as a searchable table, of the clinic or of the chosen patient. */
GtkWindow *myaku_audit_window_new(MyakuWorkspace *workspace);
