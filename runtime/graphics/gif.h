/* GIF files, through giflib: it gives one frame at a time, where stb would hold them all. */
#ifndef PL_GRAPHICS_GIF_H
#define PL_GRAPHICS_GIF_H

#include "graphics/image.h"

typedef struct pl_gif_frame {
  pl_bitmap bitmap;
  int delay; /* milliseconds */
} pl_gif_frame;

bool pl_gif_read(const pl_image_reader *reader);

/* Adds a looping animation, black on white and as large as its largest frame. */
bool pl_gif_write(const pl_gif_frame *frames, int count, pl_buffer *out, pl_error *error);

#endif
