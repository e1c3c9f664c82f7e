/* Forms of text in which different ways to type the same thing are equal. */
#pragma once

#include <glib.h>

/* Words of lower-case letters and digits with single spaces between them: no accents, punctuation
 * or width variants, and hiragana for katakana. */
char *myaku_fold_words(const char *text);
/* The same, but with no space before a Chinese, Japanese or Korean word, where it is optional. */
char *myaku_fold_name(const char *name);
/* Trimmed, without case and width variants. Accents and punctuation tell ids apart. */
char *myaku_fold_id(const char *id);

/* A copy that is valid UTF-8, without white space at either end. */
char *myaku_tidy_text(const char *text);
