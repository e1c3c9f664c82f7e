/* Answers BlueZ's questions while one device is being paired, and refuses every other device.
 * It works in the main context that was the thread's default when it was made. */
#pragma once

#include <gio/gio.h>

#define MYAKU_AGENT_PATH "/io/github/myaku/Agent"

typedef struct _MyakuAgent MyakuAgent;

typedef enum {
  MYAKU_AGENT_ENTER,   /* which code does the device show? Must be answered. */
  MYAKU_AGENT_CONFIRM, /* does it show this code? Must be answered. */
  MYAKU_AGENT_SHOW,    /* this code is to be typed on the device */
} MyakuAgentQuestion;

typedef void (*MyakuAgentFunc)(MyakuAgent *agent, MyakuAgentQuestion question, const char *code,
                               gpointer user_data);

MyakuAgent *myaku_agent_new(GDBusConnection *connection, const char *address, MyakuAgentFunc ask,
                            gpointer user_data);
void myaku_agent_free(MyakuAgent *self);
/* The code, or any text to confirm; NULL refuses. Does nothing while no question is open. */
void myaku_agent_answer(MyakuAgent *self, const char *code);
