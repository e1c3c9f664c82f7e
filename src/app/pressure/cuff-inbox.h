/* Offers what a Bluetooth cuff sent for confirmation. Hidden while nothing waits. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_CUFF_INBOX (myaku_cuff_inbox_get_type())
G_DECLARE_FINAL_TYPE(MyakuCuffInbox, myaku_cuff_inbox, MYAKU, CUFF_INBOX, GtkBox)

void myaku_cuff_inbox_attach(MyakuCuffInbox *self, MyakuWorkspace *workspace);
