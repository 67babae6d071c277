/* Sends a frame's letters as text, in the fonts that are on the display. */
#ifndef PL_RENDER_LETTERING_H
#define PL_RENDER_LETTERING_H

#include "render/draft.h"

/* Marks the cells of the wrong letters that are best sent as text. */
void pl_lettering_mark(const pl_draft *draft, pl_bitmask *cells);

/* Writes every wrong letter that can be written, a page at a time. */
void pl_lettering_write(pl_draft *draft);

#endif
