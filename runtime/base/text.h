/* Reads UTF-8 as a person sees it: one character at a time, accents joined to their letters. */
#ifndef PL_BASE_TEXT_H
#define PL_BASE_TEXT_H

#include "base/buffer.h"

#define PL_REPLACEMENT 0xFFFD

typedef struct pl_text {
  const char *bytes;
  size_t size;
} pl_text;

typedef struct pl_character {
  uint32_t codepoint; /* composed; PL_REPLACEMENT for a broken byte */
  int cells;          /* 1, or 2 for a wide character */
} pl_character;

/* Takes the next character off the front of `text`; false at its end. A grapheme is one character:
 * marks that do not compose are dropped, as are invisible ones. Controls come through, and CR LF
 * is one line feed. Never fails. */
bool pl_text_next(pl_text *text, pl_character *character);

/* Adds a character as UTF-8; for a control, PL_REPLACEMENT. */
void pl_text_add(pl_buffer *out, uint32_t codepoint);

/* The printable ASCII character that best stands for `codepoint` (e for é, - for a dash), or 0. */
char pl_text_lookalike(uint32_t codepoint);

#endif
