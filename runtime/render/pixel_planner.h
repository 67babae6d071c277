/* Plans for a graphic display: drafts the frame in several ways and keeps the cheapest. */
#ifndef PL_RENDER_PIXEL_PLANNER_H
#define PL_RENDER_PIXEL_PLANNER_H

#include "render/draft.h"

typedef struct pl_pixel_shadow {
  pl_bitmask shown;
  pl_bitmask unsure; /* pixels that may not be as `shown` says */
  pl_bitmask stale;  /* pixels that the slow refresh has yet to reach */
  pl_pen pen;
  int next_window; /* the row where the next piece of a costly frame begins */
  bool defers_all; /* as the last piece did, and so the rest of its frame will */
} pl_pixel_shadow;

/* Sets the modes that plans rely on. */
void pl_pixels_set_modes(pl_pixel_shadow *shadow, const pl_model *model, pl_buffer *out);

/* Adds the commands that turn the shadow into the goal's frame, and any requests among them. With
 * `from_unknown` it ignores the shadow's pixels and clears the screen. */
void pl_pixels_plan(pl_pixel_shadow *shadow, pl_goal *goal, bool from_unknown, pl_buffer *out,
                    pl_buffer *requests);

/* Adds a pl_asset_saving for each picture, and each letter with no stored font, that must be drawn
 * to turn the shadow into the goal's frame. A NULL shadow is a blank screen. */
void pl_pixels_savings(const pl_pixel_shadow *shadow, const pl_goal *goal, pl_buffer *savings);

/* These paint stale pixels again as they are, so that nothing flickers, until the goal's limit.
 * The first takes only letters. The second returns whether any pixels are left. */
void pl_pixels_refresh_text(pl_pixel_shadow *shadow, const pl_goal *goal, pl_buffer *out);
bool pl_pixels_refresh(pl_pixel_shadow *shadow, const pl_goal *goal, pl_buffer *out);

#endif
