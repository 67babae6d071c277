/* One line of text in the order in which it is drawn, from left to right. Hebrew and Arabic are
 * reordered and joined by FriBidi. The first letter of a line sets its direction. */
#ifndef PL_BASE_LINE_H
#define PL_BASE_LINE_H

#include "base/text.h"

typedef struct pl_line {
  pl_text rest;          /* what is left of a line that needs no reordering */
  pl_character *ordered; /* all the characters of a line that does */
  size_t count, next;
} pl_line;

/* Begins to read `text`, which must last until pl_line_close. Never fails: if memory runs out, the
 * characters come in the order in which they were written. */
pl_line pl_line_open(pl_text text);

/* Gives the next character; false at the end of the line. */
bool pl_line_next(pl_line *line, pl_character *character);

void pl_line_close(pl_line *line);

/* Takes the line in `buffer` from `start` on, which is in drawing order, and rewrites it as a
 * person would type it. */
void pl_line_to_reading_order(pl_buffer *buffer, size_t start);

#endif
