#include "graphics/image.h"

#include "graphics/bmp.h"
#include "graphics/exif.h"
#include "graphics/gif.h"
#include "graphics/netpbm.h"
#include "graphics/png_file.h"

#include <inttypes.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

bool pl_image_check_size(int64_t width, int64_t height, int frames, int64_t max_pixels,
                         pl_error *error) {
  if (width < 1 || height < 1 || frames < 1) return pl_fail(error, "the image is empty");
  if (frames > PL_IMAGE_MAX_FRAMES)
    return pl_fail(error, "the image is over the limit of %d frames: shorten it",
                   PL_IMAGE_MAX_FRAMES);
  if (width <= PL_CANVAS_MAX_SIDE && height <= PL_CANVAS_MAX_SIDE &&
      width * height * frames <= max_pixels)
    return true;
  pl_fail(error, "the image is %" PRId64 "x%" PRId64, width, height);
  if (frames > 1) pl_error_add(error, " for %d frames", frames);
  pl_error_add(error, ", over the limit of %d pixels a side or %" PRId64 " million in all",
               PL_CANVAS_MAX_SIDE, max_pixels / 1000000);
  pl_error_add(error, ": scale it down");
  return false;
}

/* stb makes up whatever is missing from the end of a file. */
static bool jpeg_is_whole(const pl_image_reader *reader) {
  const uint8_t *scan = pl_jpeg_segment(reader->bytes, reader->size, PL_JPEG_SCAN, "");
  return scan && memmem(scan, reader->size - (size_t)(scan - reader->bytes), "\xFF\xD9", 2);
}

static bool read_jpeg(const pl_image_reader *reader) {
  int width, height, size = (int)reader->size;
  stbi_uc *pixels = NULL;
  if (stbi_info_from_memory(reader->bytes, size, &width, &height, NULL)) {
    if (!pl_image_check_size(width, height, 1, reader->max_pixels, reader->error)) return false;
    if (!jpeg_is_whole(reader)) return pl_fail(reader->error, "the JPEG image is cut short");
    pixels = stbi_load_from_memory(reader->bytes, size, &width, &height, NULL, sizeof(pl_rgba));
  }
  if (!pixels)
    return pl_fail(reader->error, "the JPEG image is damaged, or of a rare kind: save it as PNG");
  pl_image image = pl_image_over((const pl_rgba *)pixels, width, height);
  image = pl_image_orient(image, pl_jpeg_orientation(reader->bytes, reader->size));
  bool ok = reader->on_frame(reader->context, image, 0);
  stbi_image_free(pixels);
  return ok;
}

static bool starts_with(const pl_image_reader *reader, const char *signature) {
  size_t length = strlen(signature);
  return reader->size >= length && memcmp(reader->bytes, signature, length) == 0;
}

static bool read_embedded(const pl_image_reader *reader) {
  if (starts_with(reader, "\x89PNG")) return pl_png_read(reader);
  if (starts_with(reader, "\xFF\xD8\xFF")) return read_jpeg(reader);
  return pl_fail(reader->error, "the BMP image is damaged: save it again");
}

bool pl_image_read(const pl_image_reader *reader) {
  if (reader->size > PL_IMAGE_MAX_FILE_SIZE)
    return pl_fail(reader->error, "the image is over the limit of %d MB: scale it down",
                   PL_IMAGE_MAX_FILE_SIZE >> 20);
  if (starts_with(reader, "\x89PNG")) return pl_png_read(reader);
  if (starts_with(reader, "GIF8")) return pl_gif_read(reader);
  if (starts_with(reader, "\xFF\xD8\xFF")) return read_jpeg(reader);
  if (starts_with(reader, "BM")) return pl_bmp_read(reader, read_embedded);
  if (pl_netpbm_matches(reader)) return pl_netpbm_read(reader);
  return pl_fail(reader->error,
                 "the file is not a PNG, GIF, JPEG, BMP, PBM, PGM, PPM, XBM or SVG image");
}
