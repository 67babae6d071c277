/* Draws a frame's pictures from the files that hold them, where that saves bytes. */
#ifndef PL_RENDER_PICTURES_H
#define PL_RENDER_PICTURES_H

#include "render/draft.h"

/* Draws each stored picture, or band of one, that seems cheaper than patching its area. */
void pl_pictures_draw(pl_draft *draft);

/* Adds a pl_asset_saving for each picture that has wrong pixels and would be cheaper if stored. */
void pl_pictures_savings(const pl_draft *draft, pl_buffer *savings);

#endif
