/* Finds the changes that are small and stand apart, such as a pressed button or a clock. They need
 * not wait while a slow picture is drawn. */
#ifndef PL_RENDER_SMALL_CHANGES_H
#define PL_RENDER_SMALL_CHANGES_H

#include "render/bitmask.h"

/* Sets their areas in `small`. */
void pl_find_small_changes(const pl_bitmask *before, const pl_bitmask *after, pl_bitmask *small);

#endif
