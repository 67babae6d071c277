/* TTF, OTF, BDF and PCF fonts, through FreeType. */
#include "graphics/font_source.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_BDF_H

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct freetype_font {
  pl_font font;
  FT_Library library;
  FT_Face face;
  pl_canvas *cells; /* by glyph index, each drawn when first wanted */
  bool has_charset;
  iconv_t to_charset; /* for a bitmap font that is not in Unicode, such as KOI8-R */
  uint8_t file[];
} freetype_font;

static void destroy(pl_font *font) {
  freetype_font *self = (freetype_font *)font;
  for (long i = 0; self->cells && i < self->face->num_glyphs; i++) free(self->cells[i].bits);
  free(self->cells);
  if (self->has_charset) iconv_close(self->to_charset);
  FT_Done_FreeType(self->library);
  free(self);
}

/* The code of a character in the font's own character set, or 0. A Chinese, Japanese or Korean set
 * has two bytes to a code, which iconv gives with their top bits set. */
static uint32_t to_charset(freetype_font *self, uint32_t codepoint) {
  wchar_t wide = (wchar_t)codepoint;
  uint8_t code[2] = {0};
  char *from = (char *)&wide, *to = (char *)code;
  size_t unread = sizeof wide, room = sizeof code;
  if (iconv(self->to_charset, &from, &unread, &to, &room) != 0) return 0;
  return room == 0 ? pl_read_big_endian(code, 2) & 0x7F7F : code[0];
}

/* 0 when the font lacks it. */
static FT_UInt glyph_index(freetype_font *self, uint32_t codepoint) {
  if (self->has_charset) codepoint = to_charset(self, codepoint);
  if (codepoint == 0) return 0;
  FT_UInt index = FT_Get_Char_Index(self->face, codepoint);
  return index < (FT_UInt)self->face->num_glyphs ? index : 0;
}

/* Leaves the glyph in the face's slot. Its size is known before it is drawn, and checked. */
static bool render(FT_Face face, FT_UInt index) {
  return index != 0 && FT_Load_Glyph(face, index, FT_LOAD_TARGET_MONO) == 0 &&
         face->glyph->bitmap.width <= 4 * PL_FONT_MAX_SIDE &&
         face->glyph->bitmap.rows <= 4 * PL_FONT_MAX_SIDE &&
         FT_Render_Glyph(face->glyph, FT_RENDER_MODE_MONO) == 0;
}

/* Bitmap fonts may be in shades of grey; the upper half is ink. */
static bool is_ink(const FT_Bitmap *bitmap, int x, int y) {
  static const int depths[FT_PIXEL_MODE_MAX] = {[FT_PIXEL_MODE_MONO] = 1,
                                                [FT_PIXEL_MODE_GRAY2] = 2,
                                                [FT_PIXEL_MODE_GRAY4] = 4,
                                                [FT_PIXEL_MODE_GRAY] = 8};
  int bit = x * depths[bitmap->pixel_mode];
  return bitmap->buffer[y * bitmap->pitch + bit / 8] & (0x80 >> bit % 8);
}

/* Ink that overhangs the advance widens the cell, and ink above or below it is moved inside. */
static bool draw_cell(const pl_font *font, FT_GlyphSlot slot, pl_canvas *cell) {
  const FT_Bitmap *ink = &slot->bitmap;
  int columns = (int)ink->width, rows = (int)ink->rows;
  int left = pl_max(0, slot->bitmap_left);
  int advance = (int)((slot->advance.x + 32) / 64) + left - slot->bitmap_left;
  int width = pl_clamp(pl_max(advance, left + columns), 1, PL_FONT_MAX_SIDE);
  int top = font->ascent - slot->bitmap_top;
  if (rows <= font->height) top = pl_clamp(top, 0, font->height - rows);

  if (!pl_canvas_init(cell, width, font->height)) return false;
  for (int y = 0; y < rows; y++)
    for (int x = 0; x < columns; x++) pl_canvas_set(cell, left + x, top + y, is_ink(ink, x, y));
  return true;
}

static bool find(pl_font *font, uint32_t codepoint, pl_bitmap *glyph) {
  freetype_font *self = (freetype_font *)font;
  FT_UInt index = glyph_index(self, codepoint);
  pl_canvas *cell = &self->cells[index];
  if (!cell->bits && !(render(self->face, index) && draw_cell(font, self->face->glyph, cell)))
    return false;
  *glyph = pl_canvas_view(cell);
  return true;
}

static void choose_charset(freetype_font *self) {
  if (self->face->charmap || self->face->num_charmaps == 0) return;
  FT_Set_Charmap(self->face, self->face->charmaps[0]);
  const char *encoding, *registry;
  if (FT_Get_BDF_Charset_ID(self->face, &encoding, &registry) != 0 || !encoding || !registry)
    return;
  char name[64];
  (void)snprintf(name, sizeof name, "%s-%s", registry, encoding);
  self->to_charset =
      iconv_open(strcasecmp(name, "GB2312.1980-0") == 0 ? "GB2312" : name, "WCHAR_T");
  self->has_charset = (intptr_t)self->to_charset != -1;
}

static FT_Error choose_size(FT_Face face, int pixels) {
  if (FT_IS_SCALABLE(face)) return FT_Set_Pixel_Sizes(face, 0, (FT_UInt)pixels);
  const FT_Bitmap_Size *sizes = face->available_sizes;
  int nearest = 0;
  for (int i = 1; i < face->num_fixed_sizes; i++)
    if (abs(sizes[i].height - pixels) < abs(sizes[nearest].height - pixels)) nearest = i;
  return FT_Select_Size(face, nearest);
}

/* Hinting can push accents and tails past the line that the font declares. */
static void measure_line(freetype_font *self) {
  static const uint16_t extremes[] = {0xC4, 0xC5, 0xC9, 0xE7, 'H', 'g', 'j', '|', '_', '('};
  FT_Face face = self->face;
  int ascent = (int)(face->size->metrics.ascender / 64);
  int descent = (int)(-face->size->metrics.descender / 64);
  for (size_t i = 0; i < PL_COUNT(extremes); i++) {
    if (!render(face, glyph_index(self, extremes[i]))) continue;
    ascent = pl_max(ascent, face->glyph->bitmap_top);
    descent = pl_max(descent, (int)face->glyph->bitmap.rows - face->glyph->bitmap_top);
  }
  self->font.ascent = pl_max(0, ascent);
  self->font.height = pl_max(0, ascent) + pl_max(0, descent);
}

static bool open_face(freetype_font *self, size_t size, int pixels, pl_error *error) {
  FT_Error failure = FT_Init_FreeType(&self->library);
  if (!failure) failure = FT_New_Memory_Face(self->library, self->file, (long)size, 0, &self->face);
  if (!failure) failure = choose_size(self->face, pixels);
  if (failure)
    return pl_fail(error, "the file is damaged, or is not a TTF, OTF, BDF, PCF or device font");

  choose_charset(self);
  measure_line(self);
  if (self->font.height < 1 || self->font.height > PL_FONT_MAX_SIDE)
    return pl_fail(error, "the font is %d pixels high, and must be 1 to %d: choose another size",
                   self->font.height, PL_FONT_MAX_SIDE);
  self->cells = calloc((size_t)self->face->num_glyphs + 1, sizeof *self->cells);
  return self->cells || pl_fail(error, "not enough memory");
}

pl_font *pl_font_open_freetype(const uint8_t *bytes, size_t size, int pixels, pl_error *error) {
  freetype_font *self = calloc(1, sizeof *self + size);
  if (!self) {
    pl_fail(error, "not enough memory");
    return NULL;
  }
  self->font = (pl_font){.find = find, .destroy = destroy, .references = 1};
  memcpy(self->file, bytes, size);
  if (open_face(self, size, pixels, error)) return &self->font;
  destroy(&self->font);
  return NULL;
}
