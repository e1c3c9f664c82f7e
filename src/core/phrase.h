/* Words that the program says about a measurement. A phrase stays untranslated until it is shown,
 * so that the database and JSON do not depend on the locale in which it arose. */
#pragma once

#include <glib.h>

typedef struct {
  const char *text;  /* static or interned English, marked with N_(); NULL for no phrase */
  double numbers[2]; /* stand in for "{1}" and "{2}", to six significant digits */
} MyakuPhrase;

/* MYAKU_PHRASE(N_("Needs {1} beats, has {2}"), 100, count) */
#define MYAKU_PHRASE(words, ...) ((MyakuPhrase){.text = (words), .numbers = {__VA_ARGS__}})

/* Both return a new string, empty for no phrase. */
char *myaku_phrase_to_english(const MyakuPhrase *self);
char *myaku_phrase_translate(const MyakuPhrase *self);
