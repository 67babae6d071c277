/* Sends a frame's letters as text, in the fonts that are on the display. */
#ifndef PL_RENDER_LETTERING_H
#define PL_RENDER_LETTERING_H

#include "render/draft.h"

/* Marks the cells of the wrong letters that are best sent as text. */
void pl_lettering_mark(const pl_draft *draft, pl_bitmask *cells);

/* Writes every wrong letter that can be written, a font at a time. */
void pl_lettering_write(pl_draft *draft);

/* Adds a pl_asset_saving for each wrong letter that could be written if its font were stored. */
void pl_lettering_savings(const pl_draft *draft, pl_buffer *savings);

#endif
