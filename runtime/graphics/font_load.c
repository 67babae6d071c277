/* Opens font files of every kind. */
#include "base/hash.h"
#include "graphics/device_font.h"
#include "graphics/font_source.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { DEFAULT_PIXELS = 16, GZIP_HEADER = 16, PIECE_SIZE = 16384 };

/* The format has no signature, so other files can pass for it; TrueType's version number even
 * reads as a sound header. In a real one the glyphs begin where the table ends. */
static bool looks_like_device_font(const uint8_t *bytes, size_t size) {
  return size >= 7 && memcmp(bytes, "\0\1\0\0", 4) != 0 && bytes[2] <= bytes[3] &&
         pl_read_big_endian(bytes + 4, 2) == 4 + 3U * (bytes[3] - bytes[2] + 1);
}

/* FreeType can read a gzipped font itself, but then unpacks it again for almost every glyph. */
static pl_font *open_gzipped(const uint8_t *bytes, size_t size, int pixels, pl_error *error) {
  z_stream stream = {.next_in = bytes, .avail_in = (uInt)size};
  pl_buffer file = {0};
  int status = inflateInit2(&stream, MAX_WBITS + GZIP_HEADER);
  while (status == Z_OK && file.size <= PL_FONT_MAX_FILE_SIZE && !file.failed) {
    uint8_t piece[PIECE_SIZE];
    stream.next_out = piece;
    stream.avail_out = sizeof piece;
    status = inflate(&stream, Z_NO_FLUSH);
    pl_buffer_add(&file, piece, sizeof piece - stream.avail_out);
  }
  inflateEnd(&stream);
  /* What did not unpack whole goes to FreeType as it is, which reads it or says what is wrong. */
  bool whole = status == Z_STREAM_END && !file.failed && file.size > 0;
  pl_font *font = whole ? pl_font_open_freetype(file.bytes, file.size, pixels, error)
                        : pl_font_open_freetype(bytes, size, pixels, error);
  pl_buffer_free(&file);
  return font;
}

static pl_font *open_any(const uint8_t *bytes, size_t size, int pixels, pl_error *error) {
  if (looks_like_device_font(bytes, size)) return pl_font_open_device(bytes, size, error);
  if (size > 2 && memcmp(bytes, "\x1F\x8B", 2) == 0)
    return open_gzipped(bytes, size, pixels, error);
  return pl_font_open_freetype(bytes, size, pixels, error);
}

pl_font *pl_font_load(const uint8_t *bytes, size_t size, int pixels, pl_error *error) {
  if (size > PL_FONT_MAX_FILE_SIZE) {
    pl_fail(error, "the font is over the limit of %d MB: use a subset of it",
            PL_FONT_MAX_FILE_SIZE >> 20);
    return NULL;
  }
  if (pixels == 0) pixels = DEFAULT_PIXELS;
  pl_font *font = open_any(bytes, size, pixels, error);
  if (!font) return NULL;
  uint8_t sizes[] = {font->height, pixels};
  font->key = pl_hash_add(pl_hash_add(PL_HASH_START, bytes, size), sizes, sizeof sizes);
  return font;
}

pl_font *pl_font_open_system(const char *file) {
  char path[PATH_MAX];
  (void)snprintf(path, sizeof path, "%s/%s", PL_FONT_FOLDER, file);
  FILE *stream = fopen(path, "rbe");
  if (!stream) return NULL;
  pl_buffer bytes = {0};
  uint8_t piece[PIECE_SIZE];
  for (size_t size; (size = fread(piece, 1, sizeof piece, stream)) > 0;)
    pl_buffer_add(&bytes, piece, size);
  (void)fclose(stream);
  pl_error error;
  pl_font *font = NULL;
  if (bytes.size > 0 && !bytes.failed) font = pl_font_load(bytes.bytes, bytes.size, 0, &error);
  pl_buffer_free(&bytes);
  return font;
}
