/* Plans for a character display. */
#ifndef PL_RENDER_CELL_PLANNER_H
#define PL_RENDER_CELL_PLANNER_H

#include "render/frame.h"

typedef struct pl_slot {
  bool defined;
  uint64_t last_used; /* a count of plans */
  pl_dots dots;
} pl_slot;

typedef struct pl_cell_shadow {
  uint8_t codes[PL_MOST_CELLS];
  pl_slot slots[PL_CUSTOM_CHARACTERS];
  uint64_t plans;
  int cursor; /* the index of the cell that text goes to, or -1 if unknown */
  pl_cursor shown_cursor;
  int step; /* how far the slow refresh has come */
} pl_cell_shadow;

/* Sets the modes that plans rely on. */
void pl_cells_set_modes(pl_cell_shadow *shadow, const pl_model *model, pl_buffer *out);

/* Adds the commands that turn the shadow into the frame, starting with a clear if `must_clear`. */
void pl_cells_plan(pl_cell_shadow *shadow, const pl_frame *frame, bool must_clear, pl_buffer *out);

/* Sends the next custom characters and rows again, until `out` holds `limit` bytes. Returns
 * whether any are left. */
bool pl_cells_refresh(pl_cell_shadow *shadow, const pl_model *model, size_t limit, pl_buffer *out);

#endif
