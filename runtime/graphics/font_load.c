/* Tells font files apart. */
#include "base/hash.h"
#include "graphics/device_font.h"
#include "graphics/font_source.h"

#include <string.h>

enum { DEFAULT_PIXELS = 16 };

/* The format has no signature, so other files can pass for it; TrueType's version number even
 * reads as a sound header. In a real one the glyphs begin where the table ends. */
static bool looks_like_device_font(const uint8_t *bytes, size_t size) {
  return size >= 7 && memcmp(bytes, "\0\1\0\0", 4) != 0 && bytes[2] <= bytes[3] &&
         pl_read_big_endian(bytes + 4, 2) == 4 + 3U * (bytes[3] - bytes[2] + 1);
}

pl_font *pl_font_load(const uint8_t *bytes, size_t size, int pixels, pl_error *error) {
  if (size > PL_FONT_MAX_FILE_SIZE) {
    pl_fail(error, "the font is over the limit of %d MB: use a subset of it",
            PL_FONT_MAX_FILE_SIZE >> 20);
    return NULL;
  }
  if (pixels == 0) pixels = DEFAULT_PIXELS;
  pl_font *font = looks_like_device_font(bytes, size)
                      ? pl_font_open_device(bytes, size, error)
                      : pl_font_open_freetype(bytes, size, pixels, error);
  if (!font) return NULL;
  uint8_t sizes[] = {font->height, pixels};
  font->key = pl_hash_add(pl_hash_add(PL_HASH_START, bytes, size), sizes, sizeof sizes);
  return font;
}
