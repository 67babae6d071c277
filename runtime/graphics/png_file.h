/* PNG files, through libpng. */
#ifndef PL_GRAPHICS_PNG_FILE_H
#define PL_GRAPHICS_PNG_FILE_H

#include "graphics/image.h"

/* A picture with a byte for each pixel, which is its place in the palette. */
typedef struct pl_indexed {
  uint8_t *pixels;
  int width, height;
  pl_rgba palette[256];
  int colors;
} pl_indexed;

bool pl_png_read(const pl_image_reader *reader);

bool pl_png_write(const pl_indexed *picture, pl_buffer *out, pl_error *error);

/* Black on white, and clear where `mask`, unless it is NULL, has no ink. */
bool pl_png_write_canvas(const pl_canvas *canvas, const pl_canvas *mask, pl_buffer *out,
                         pl_error *error);

#endif
