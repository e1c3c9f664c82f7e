/* Carries letters from any thread to a main context, in order. */
#pragma once

#include "analysis/results.h"
#include "core/packet.h"
#include "core/person.h"
#include "core/setup.h"
#include "sensors/sensor.h"

typedef enum {
  /* To the acquisition. */
  MYAKU_LETTER_CONFIGURE, /* person, and value unless the settings stay */
  MYAKU_LETTER_STOP,
  /* Both ways. */
  MYAKU_LETTER_PACKET,
  /* From the acquisition. */
  MYAKU_LETTER_DESCRIBED, /* setup */
  MYAKU_LETTER_STATE,     /* state, text */
  MYAKU_LETTER_RESULTS,
  MYAKU_LETTER_SECOND,   /* results */
  MYAKU_LETTER_REMEMBER, /* text, value */
  MYAKU_LETTER_LAST,     /* state, text, and the whole results if there are any */
  /* To a visit. */
  MYAKU_LETTER_RECORDER, /* its id or its problem has changed */
} MyakuLetterKind;

/* Owns all that it points to. */
typedef struct {
  MyakuLetterKind kind;
  MyakuPerson person;
  MyakuSensorState state;
  char *text;
  GVariant *value;
  MyakuPacket *packet;
  MyakuSetup *setup;
  MyakuResults *results;
} MyakuLetter;

typedef struct _MyakuMailbox MyakuMailbox;
typedef void (*MyakuMailFunc)(gpointer user_data);

/* The function is called in the context whenever letters wait. */
MyakuMailbox *myaku_mailbox_new(GMainContext *context, MyakuMailFunc arrived, gpointer user_data);
void myaku_mailbox_free(MyakuMailbox *self);

/* Takes over what the letter owns. It never waits. */
void myaku_mailbox_post(MyakuMailbox *self, MyakuLetter letter);
/* NULL when none waits. */
MyakuLetter *myaku_mailbox_take(MyakuMailbox *self);
guint myaku_mailbox_count(MyakuMailbox *self);

void myaku_letter_free(MyakuLetter *letter);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuLetter, myaku_letter_free)
