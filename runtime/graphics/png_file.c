#include "graphics/png_file.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

/* libpng's simplified reader would be shorter, but it garbles interlaced 16-bit files. */
typedef struct decoding {
  const pl_image_reader *reader;
  size_t position;
  pl_rgba *pixels;
  int width, height;
} decoding;

static void on_error(png_struct *png, const char *message) {
  const decoding *self = png_get_error_ptr(png);
  pl_fail(self->reader->error, "the PNG image is damaged (%s)", message);
  png_longjmp(png, 1);
}

static void on_warning(png_struct *png, const char *message) {
  (void)png, (void)message;
}

static void read_bytes(png_struct *png, png_byte *into, size_t count) {
  decoding *self = png_get_io_ptr(png);
  if (count > self->reader->size - self->position) png_error(png, "cut short");
  memcpy(into, self->reader->bytes + self->position, count);
  self->position += count;
}

static bool decode(decoding *self, png_struct *png, png_info *info) {
  const pl_image_reader *reader = self->reader;
  if (setjmp(png_jmpbuf(png))) return false;
  png_set_read_fn(png, self, read_bytes);
  png_set_user_limits(png, INT32_MAX, INT32_MAX); /* ours are lower, and better explained */
  png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* all but pixels */
  png_read_info(png, info);
  self->width = (int)png_get_image_width(png, info);
  self->height = (int)png_get_image_height(png, info);
  if (!pl_image_check_size(self->width, self->height, 1, reader->max_pixels, reader->error))
    return false;

  png_set_expand(png);
  png_set_strip_16(png);
  png_set_gray_to_rgb(png);
  png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
  int passes = png_set_interlace_handling(png);
  png_read_update_info(png, info);
  self->pixels = calloc((size_t)self->width * (size_t)self->height, sizeof *self->pixels);
  if (!self->pixels) return pl_fail(reader->error, "not enough memory");
  for (int pass = 0; pass < passes; pass++)
    for (int y = 0; y < self->height; y++)
      png_read_row(png, (png_byte *)&self->pixels[y * self->width], NULL);
  return true;
}

bool pl_png_read(const pl_image_reader *reader) {
  decoding self = {.reader = reader};
  png_struct *png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &self, on_error, on_warning);
  png_info *info = png_create_info_struct(png);
  bool ok = info ? decode(&self, png, info) : pl_fail(reader->error, "not enough memory");
  png_destroy_read_struct(&png, &info, NULL);
  pl_image image = pl_image_over(self.pixels, self.width, self.height);
  ok = ok && reader->on_frame(reader->context, image, 0);
  free(self.pixels);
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
