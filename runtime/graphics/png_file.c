#include "graphics/png_file.h"

#include <png.h>
#include <stdlib.h>

static bool fail_damaged(const png_image *png, pl_error *error) {
  return pl_fail(error, "the PNG image is damaged (%s)", png->message);
}

static bool read_pixels(const pl_image_reader *reader, png_image *png) {
  if (!pl_image_check_size(png->width, png->height, 1, reader->max_pixels, reader->error))
    return false;
  png->format = PNG_FORMAT_RGBA;
  png->flags |= PNG_IMAGE_FLAG_16BIT_sRGB; /* or 16-bit greys would come out lighter than 8-bit */
  pl_rgba *pixels = calloc((size_t)png->width * png->height, sizeof *pixels);
  if (!pixels) return pl_fail(reader->error, "not enough memory");
  pl_image image = pl_image_over(pixels, (int)png->width, (int)png->height);
  bool ok = png_image_finish_read(png, NULL, pixels, 0, NULL)
                ? reader->on_frame(reader->context, image, 0)
                : fail_damaged(png, reader->error);
  free(pixels);
  return ok;
}

bool pl_png_read(const pl_image_reader *reader) {
  png_image png = {.version = PNG_IMAGE_VERSION};
  bool ok = png_image_begin_read_from_memory(&png, reader->bytes, reader->size)
                ? read_pixels(reader, &png)
                : fail_damaged(&png, reader->error);
  png_image_free(&png);
  return ok;
}

bool pl_png_write(const pl_indexed *picture, pl_buffer *out, pl_error *error) {
  png_image png = {.version = PNG_IMAGE_VERSION,
                   .width = (png_uint_32)picture->width,
                   .height = (png_uint_32)picture->height,
                   .format = PNG_FORMAT_RGBA_COLORMAP,
                   .colormap_entries = (png_uint_32)picture->colors};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  void *file = malloc(size);
  if (!file) return pl_fail(error, "not enough memory");
  bool ok = png_image_write_to_memory(&png, file, &size, 0, picture->pixels, 0, picture->palette);
  if (ok) pl_buffer_add(out, file, size);
  free(file);
  return ok || pl_fail(error, "cannot make a PNG image (%s)", png.message);
}

bool pl_png_write_canvas(const pl_canvas *canvas, const pl_canvas *mask, pl_buffer *out,
                         pl_error *error) {
  enum { PAPER, INK, CLEAR };
  if (!pl_image_check_size(canvas->width, canvas->height, 1, PL_IMAGE_MAX_PIXELS, error))
    return false;
  pl_indexed picture = {
      .pixels = malloc((size_t)canvas->width * (size_t)canvas->height),
      .width = canvas->width,
      .height = canvas->height,
      .palette = {[PAPER] = {255, 255, 255, 255}, [INK] = {0, 0, 0, 255}, {255, 255, 255, 0}},
      .colors = mask ? 3 : 2};
  if (!picture.pixels) return pl_fail(error, "not enough memory");
  for (int y = 0; y < canvas->height; y++)
    for (int x = 0; x < canvas->width; x++) {
      int color = pl_canvas_get(canvas, x, y) ? INK : PAPER;
      picture.pixels[y * canvas->width + x] = mask && !pl_canvas_get(mask, x, y) ? CLEAR : color;
    }
  bool ok = pl_png_write(&picture, out, error);
  free(picture.pixels);
  return ok;
}
