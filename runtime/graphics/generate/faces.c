/* Prints the built-in faces as C tables for font_builtin.c. */
#include "base/hash.h"
#include "graphics/canvas.h"
#include "graphics/font.h"
#include "graphics/generate/symbols.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Bold faces have few symbols, so they borrow the rest from the regular face of their size. */
static const struct {
  const char *name, *lender;
} faces[] = {{"5x7", NULL},     {"5x8", NULL},     {"6x10", NULL},
             {"6x13", NULL},    {"6x13B", "6x13"}, {"7x13", NULL},
             {"7x13B", "7x13"}, {"9x15B", "9x15"}, {"10x20", NULL}};

/* Other characters come from the fallback fonts. */
static const struct {
  uint16_t first, last;
} ranges[] = {
    {0x0020, 0x007E}, /* ASCII */
    {0x00A0, 0x036F}, /* Latin, and accents */
    {0x0370, 0x058F}, /* Greek, Cyrillic, Armenian */
    {0x0590, 0x06FF}, /* Hebrew, Arabic */
    {0x0E00, 0x0E7F}, /* Thai */
    {0x10A0, 0x10FF}, /* Georgian */
    {0x1E00, 0x1FFF}, /* more Latin and Greek */
    {0x2000, 0x2BFF}, /* punctuation, currency, arrows, mathematics, boxes, shapes, symbols */
    {0xFB1D, 0xFEFC}, /* joined forms of Hebrew and Arabic */
    {0xFF61, 0xFF9F}, /* half-width katakana */
    {0xFFFD, 0xFFFD},
};

static pl_buffer codepoints, bits;

static _Noreturn void give_up(const char *what, const char *why) {
  (void)fprintf(stderr, "%s: %s\n", what, why);
  exit(EXIT_FAILURE);
}

static pl_font *load(const char *name) {
  char file[32];
  (void)snprintf(file, sizeof file, "%s.pcf.gz", name);
  pl_font *font = pl_font_open_system(file);
  if (!font) give_up(file, "cannot be read; install the misc-fixed fonts, or set FONT_FOLDER");
  return font;
}

static bool is_cross(pl_bitmap glyph, int x, int y) {
  for (int dy = -1; dy <= 1; dy++)
    for (int dx = -1; dx <= 1; dx++)
      if (pl_bitmap_get(glyph, x + dx, y + dy) != (dx == 0 || dy == 0)) return false;
  return true;
}

/* The small faces draw a dot as a cross, which on pixels this large makes 4.5 read as 4+5. */
static pl_bitmap with_square_dots(pl_bitmap glyph) {
  static uint8_t pixels[64];
  memset(pixels, 0, sizeof pixels);
  pl_canvas canvas = pl_canvas_over(pixels, glyph.width, glyph.height);
  for (int y = 0; y < glyph.height; y++)
    for (int x = 0; x < glyph.width; x++) pl_canvas_set(&canvas, x, y, pl_bitmap_get(glyph, x, y));
  for (int y = 0; y < glyph.height; y++)
    for (int x = 0; x < glyph.width; x++) {
      if (!is_cross(glyph, x, y)) continue;
      pl_canvas_fill(&canvas, (pl_rect){x - 1, y - 1, 3, 3}, false);
      pl_canvas_fill(&canvas, (pl_rect){x - 1, y - 1, 2, 2}, true);
    }
  return pl_canvas_view(&canvas);
}

static void add_cell(uint32_t codepoint, pl_bitmap glyph) {
  pl_buffer_add_number(&codepoints, codepoint, 2);
  pl_bitmap_pack(glyph, false, &bits);
}

static void add_symbol(const pl_font *font, uint32_t codepoint, pl_bitmap cell) {
  uint8_t pixels[64] = {0};
  pl_canvas canvas = pl_canvas_over(pixels, cell.width, cell.height);
  if (pl_symbol_draw(&canvas, pl_font_ascent(font), codepoint))
    add_cell(codepoint, pl_canvas_view(&canvas));
}

static void add_glyph(pl_font *font, uint32_t codepoint, pl_bitmap cell) {
  pl_bitmap glyph = pl_font_glyph(font, codepoint);
  if (glyph.width != cell.width || glyph.height != cell.height)
    give_up("misc-fixed", "its glyphs differ in size");
  if (codepoint == '.' || codepoint == ':' || codepoint == ';') glyph = with_square_dots(glyph);
  add_cell(codepoint, glyph);
}

static void print_face(const char *name, pl_font *font, pl_font *lender) {
  size_t codepoints_start = codepoints.size, bits_start = bits.size;
  pl_bitmap cell = pl_font_glyph(font, 'M');
  for (size_t i = 0; i < PL_COUNT(ranges); i++)
    for (uint32_t codepoint = ranges[i].first; codepoint <= ranges[i].last; codepoint++) {
      if (codepoint <= '~' || pl_font_has(font, codepoint))
        add_glyph(font, codepoint, cell);
      else if (lender && pl_font_has(lender, codepoint))
        add_glyph(lender, codepoint, cell);
      else
        add_symbol(font, codepoint, cell);
    }
  if (codepoints.failed || bits.failed) give_up(name, "not enough memory");
  printf("  {\"%s\", %d, %d, %d, %zu, %zu, %zu, UINT64_C(0x%" PRIX64 ")},\n", name, cell.width,
         cell.height, pl_font_ascent(font), (codepoints.size - codepoints_start) / 2,
         codepoints_start / 2, bits_start,
         pl_hash_add(PL_HASH_START, bits.bytes + bits_start, bits.size - bits_start));
}

static void print_table(const char *declaration, const pl_buffer *numbers, size_t width) {
  printf("static const %s[] = {", declaration);
  for (size_t i = 0; i < numbers->size; i += width)
    printf("%s%" PRIu32 ",", i % 32 == 0 ? "\n" : "", pl_read_number(numbers->bytes + i, width));
  puts("};");
}

int main(void) {
  puts("/* Generated from the public-domain misc-fixed fonts. */");
  puts("static const builtin_face faces[] = {");
  for (size_t i = 0; i < PL_COUNT(faces); i++) {
    pl_font *font = load(faces[i].name);
    pl_font *lender = faces[i].lender ? load(faces[i].lender) : NULL;
    print_face(faces[i].name, font, lender);
    pl_font_release(font);
    pl_font_release(lender);
  }
  puts("};");
  print_table("uint16_t face_codepoints", &codepoints, 2);
  print_table("uint8_t face_bits", &bits, 1);
  return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
