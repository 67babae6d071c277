/* Clears old ink in several rectangles, so that lines which two screens have in common stay. */
#ifndef PL_RENDER_ERASING_H
#define PL_RENDER_ERASING_H

#include "render/draft.h"

/* Clears all the pixels of `stray`. False, with nothing drawn, if no line lies between them. */
bool pl_erase_between_lines(pl_draft *draft, const pl_bitmask *stray);

#endif
