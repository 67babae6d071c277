/* The text that a person would read in a frame. */
#ifndef PL_RENDER_FRAME_TEXT_H
#define PL_RENDER_FRAME_TEXT_H

#include "render/frame.h"

/* Adds it as UTF-8, with a line feed between lines. A character display gives each of its rows,
 * less trailing spaces. A graphic one gives lines from the top, with a space between runs that
 * stand side by side, leaving out letters that are mostly clipped or painted over. */
void pl_frame_transcribe(const pl_frame *frame, pl_buffer *out);

#endif
