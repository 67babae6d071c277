/* The picture of a character display, and how its cells share the eight custom characters. */
#ifndef PL_RENDER_CELLS_H
#define PL_RENDER_CELLS_H

#include "base/text.h"
#include "graphics/canvas.h"
#include "protocol/model.h"

/* The dots of a cell: a byte for each row, the leftmost dot in bit 4. */
typedef struct pl_dots {
  uint8_t rows[PL_CELL_HEIGHT];
} pl_dots;

typedef struct pl_cell {
  uint8_t code; /* in the ROM; for a custom cell, what shows if it gets no custom character */
  bool custom;
  int priority;
  uint32_t codepoint; /* what it reads as, if it is a letter that the ROM lacks */
  pl_dots dots;
} pl_cell;

typedef enum pl_cursor_style {
  PL_CURSOR_NONE,
  PL_CURSOR_UNDERLINE,
  PL_CURSOR_BLOCK
} pl_cursor_style;

/* The cursor that the display itself draws. All zeros is no cursor. */
typedef struct pl_cursor {
  pl_cursor_style style;
  int cell;
} pl_cursor;

/* The nearest style that the model can show, which may be none. */
pl_cursor_style pl_cursor_style_for(const pl_model *model, pl_cursor_style wanted);

/* A cell for one character: from the ROM, else from a built-in face, else a stand-in. */
pl_cell pl_cell_of_character(const pl_model *model, uint32_t codepoint);

pl_cell pl_cell_of_dots(const pl_model *model, pl_dots dots, uint32_t fallback, int priority);

/* What the cells become. A code below `glyph_count` stands for that entry of `glyphs`. */
typedef struct pl_cell_codes {
  uint8_t codes[PL_MOST_CELLS];
  pl_dots glyphs[PL_CUSTOM_CHARACTERS];
  int glyph_count;
} pl_cell_codes;

/* Gives the custom characters to the highest priorities, and among equals to the first in reading
 * order, so that the picture depends on the cells alone. */
pl_cell_codes pl_cells_encode(const pl_cell *cells, int count);

/* Draws the dots of every cell, with no gaps. ROM characters are drawn from a built-in face. */
void pl_cells_draw(const pl_cell *cells, const pl_model *model, pl_canvas *canvas);

/* Draws the cursor over those dots. A block blinks, so it is drawn only if `block_lit`. */
void pl_cursor_draw(pl_cursor cursor, const pl_model *model, bool block_lit, pl_canvas *canvas);

#endif
