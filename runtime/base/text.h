/* Reads UTF-8 as a person sees it: one character at a time, accents joined to their letters. */
#ifndef PL_BASE_TEXT_H
#define PL_BASE_TEXT_H

#include "base/buffer.h"

#define PL_REPLACEMENT 0xFFFD
#define PL_NON_JOINER 0x200C
#define PL_MOST_MARKS 7

typedef struct pl_text {
  const char *bytes;
  size_t size;
} pl_text;

typedef struct pl_character {
  uint32_t codepoint; /* composed; PL_REPLACEMENT for a broken byte */
  int cells;          /* 1, or 2 for a wide character */
  /* What belongs to the character and does not compose with it: vowel and tone marks, the further
   * letters of a conjunct, and PL_NON_JOINER. Zeros follow the last. */
  uint32_t marks[PL_MOST_MARKS];
} pl_character;

/* Takes the next character off the front of `text`; false at its end. A grapheme is one character.
 * Invisible characters are skipped. Controls come through, and CR LF is one line feed. Never
 * fails. */
bool pl_text_next(pl_text *text, pl_character *character);

/* Adds a character as UTF-8; for a control, PL_REPLACEMENT. */
void pl_text_add(pl_buffer *out, uint32_t codepoint);

/* As pl_text_add, followed by the character's marks. */
void pl_text_add_character(pl_buffer *out, const pl_character *character);

/* The printable ASCII character that best stands for `codepoint` (e for é, - for a dash), or 0. */
char pl_text_lookalike(uint32_t codepoint);

#endif
