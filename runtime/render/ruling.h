/* Draws the edges of a row of boxes as one line, whose gaps are then erased. Gaps that lie above
 * one another, as in a keyboard, are erased together, so this can cost less than the boxes do. */
#ifndef PL_RENDER_RULING_H
#define PL_RENDER_RULING_H

#include "render/draft.h"

/* Rules each row that is nearly all wrong ink, and erases the gaps. False if there was no such row.
 */
bool pl_rule_lines(pl_draft *draft);

#endif
