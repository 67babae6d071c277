#include "graphics/device_font.h"

enum { HEADER_SIZE = 4, ENTRY_SIZE = 3, HIGHEST_OFFSET = 0xFFFF };

typedef struct entry {
  size_t offset;
  int width;
} entry;

static size_t table_end(int count) {
  return HEADER_SIZE + (size_t)count * ENTRY_SIZE;
}

static entry entry_for(const pl_device_font *font, int code) {
  const uint8_t *bytes = font->bytes + table_end(code - font->first);
  return (entry){pl_read_big_endian(bytes, 2), bytes[2]};
}

bool pl_device_font_decode(pl_device_font *font, const uint8_t *bytes, size_t size,
                           pl_error *error) {
  if (size < HEADER_SIZE) return pl_fail(error, "the font is cut short inside its header");
  pl_device_font view = {bytes, bytes[0], bytes[1], bytes[2], bytes[3]};
  if (view.height == 0) return pl_fail(error, "the font is damaged: its height is 0");
  if (view.first > view.last)
    return pl_fail(error, "the font is damaged: its codes run from %d down to %d", view.first,
                   view.last);
  if (size < table_end(view.last - view.first + 1))
    return pl_fail(error, "the font is cut short inside its table of glyphs");
  for (int code = view.first; code <= view.last; code++) {
    entry glyph = entry_for(&view, code);
    if (glyph.width > 0 && glyph.offset + pl_bitmap_packed_size(glyph.width, view.height) > size)
      return pl_fail(error, "the font is cut short: the glyph for code %d lies outside it", code);
  }
  *font = view;
  return true;
}

pl_bitmap pl_device_font_glyph(const pl_device_font *font, int code) {
  if (!font->bytes || code < font->first || code > font->last) return (pl_bitmap){0};
  entry glyph = entry_for(font, code);
  const uint8_t *bits = glyph.width > 0 ? font->bytes + glyph.offset : NULL;
  return pl_bitmap_packed(bits, glyph.width, font->height);
}

bool pl_device_font_encode(pl_font *font, const uint32_t *codepoints, int count, int first,
                           bool inverted, pl_buffer *out, pl_error *error) {
  if (count < 1 || first < 0 || count > 256 - first)
    return pl_fail(error, "%d glyphs from code %d do not fit a font's codes, 0 to 255", count,
                   first);
  pl_bitmap glyphs[256];
  uint8_t table[256][ENTRY_SIZE];
  size_t offset = table_end(count);
  int widest = 0;
  for (int i = 0; i < count; i++) {
    if (offset > HIGHEST_OFFSET)
      return pl_fail(error, "the glyphs pass a font file's 64 KB: use fewer, or a smaller size");
    glyphs[i] = codepoints[i] ? pl_font_glyph(font, codepoints[i]) : (pl_bitmap){0};
    table[i][0] = offset >> 8;
    table[i][1] = offset & 0xFF;
    table[i][2] = glyphs[i].width;
    widest = pl_max(widest, glyphs[i].width);
    offset += pl_bitmap_packed_size(glyphs[i].width, glyphs[i].height);
  }
  uint8_t header[HEADER_SIZE] = {widest, pl_font_height(font), first, first + count - 1};
  pl_buffer_add(out, header, sizeof header);
  pl_buffer_add(out, table, (size_t)count * ENTRY_SIZE);
  for (int i = 0; i < count; i++) pl_bitmap_pack(glyphs[i], inverted, out);
  return true;
}
