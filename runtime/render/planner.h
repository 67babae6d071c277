/* The planner: from what a display shows and what it should show, the fewest bytes. It assumes
 * that the display receives every plan, in order, and nothing else that draws. */
#ifndef PL_RENDER_PLANNER_H
#define PL_RENDER_PLANNER_H

#include "render/cell_planner.h"
#include "render/pixel_planner.h"

/* Every frame given to a planner must be for the same kind and size of display. */
typedef struct pl_planner {
  pl_medium medium;
  bool known; /* whether the shadows below can be trusted */
  bool modes_set;
  bool refreshing; /* whether a round of the slow refresh is under way */
  pl_output_shadow outputs;
  pl_pixel_shadow pixels;
  pl_cell_shadow cells;
  pl_buffer stored;   /* pl_stored_asset */
  pl_buffer requests; /* pl_asset_request: those of the last plan, borrowing from its frame */
} pl_planner;

/* All zeros is a live planner that knows nothing. */
void pl_planner_free(pl_planner *planner);

/* False if memory runs out. */
bool pl_planner_copy(pl_planner *copy, const pl_planner *planner);

/* Says that a file is on the display. */
void pl_planner_provide(pl_planner *planner, const pl_stored_asset *file);

void pl_planner_forget_assets(pl_planner *planner);

/* Stops trusting the screen and the modes, so that the next plan sets and draws everything. Assets
 * stay, and outputs that earlier frames set will still be put back. */
void pl_planner_forget(pl_planner *planner);

/* Stops trusting only the modes, the font and the cursor. They are set again when next needed. */
void pl_planner_forget_modes(pl_planner *planner);

/* Says that a graphic display may be showing this frame, as a planner left it. After several calls,
 * the next plan works from any of them. */
void pl_planner_add_predecessor(pl_planner *planner, const pl_frame *frame);

/* Adds the commands that show the frame. With `in_pieces` it may leave parts of large bitmaps to
 * the next plan, which may be of a newer frame; it returns whether it left nothing. */
bool pl_planner_plan(pl_planner *planner, const pl_frame *frame, bool in_pieces, pl_buffer *out);

/* Adds to `savings` (an array of pl_asset_saving) what stored assets would save in the next plan of
 * this frame, or in drawing it on a blank screen. */
void pl_planner_savings(const pl_planner *planner, const pl_frame *frame, bool from_blank,
                        pl_buffer *savings);

/* Plans the frame, then sends about `limit` bytes of what the display should have already, going
 * on from where the last call stopped. A full round restores a display that lost power unnoticed.
 * Text follows the modes if those were forgotten. Returns whether this call ended a round. */
bool pl_planner_refresh(pl_planner *planner, const pl_frame *frame, int limit, pl_buffer *out);

#endif
