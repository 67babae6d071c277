/* Glyphs that a font lacks, taken from the system's bitmap fonts and fitted to its line. */
#include "graphics/font_source.h"

#include <string.h>
#include <utf8proc.h>

/* The rows of a glyph, the leftmost pixel in the highest bit. */
enum { LARGEST_SIDE = 32 };
typedef struct rows {
  uint32_t bits[LARGEST_SIDE];
  int count;
} rows;

typedef struct face {
  const char *file;
  bool tried;
  pl_font *font;
} face;

enum { JA_13, KO_18, JA_18, GB_16, WQY_12, WQY_16, FIXED_15, FIXED_20, UNIFONT, FACE_COUNT };

/* xfonts-wqy and xfonts-unifont are optional. The rest come with xfonts-base. */
static face faces[FACE_COUNT] = {
    [JA_13] = {.file = "12x13ja.pcf.gz"},     [KO_18] = {.file = "18x18ko.pcf.gz"},
    [JA_18] = {.file = "18x18ja.pcf.gz"},     [GB_16] = {.file = "gb16st.pcf.gz"},
    [WQY_12] = {.file = "wenquanyi_9pt.pcf"}, [WQY_16] = {.file = "wenquanyi_12pt.pcf"},
    [FIXED_15] = {.file = "9x15.pcf.gz"},     [FIXED_20] = {.file = "10x20.pcf.gz"},
    [UNIFONT] = {.file = "unifont.pcf.gz"},
};

/* The faces to try, best first. Each list ends with Unifont, which has nearly everything. */
static const int small_wide[] = {JA_13, WQY_12, GB_16, JA_18, UNIFONT};
static const int large_wide[] = {JA_18, KO_18, WQY_16, GB_16, UNIFONT};
static const int small_narrow[] = {FIXED_15, UNIFONT};
static const int large_narrow[] = {FIXED_20, UNIFONT};
enum { LARGE_HEIGHT = 17 };

static pl_font *(*open_face)(const char *file);

void pl_font_use_fallbacks(pl_font *(*open)(const char *file)) {
  open_face = open;
}

/* Lua unloads this library when its state is closed, and the program may live on. */
__attribute__((destructor)) static void close_faces(void) {
  for (int i = 0; i < FACE_COUNT; i++) pl_font_release(faces[i].font);
}

static pl_font *face_with(uint32_t codepoint, const int *choices) {
  for (;; choices++) {
    face *choice = &faces[*choices];
    if (!choice->tried) choice->font = open_face(choice->file);
    choice->tried = true;
    if (choice->font && pl_font_has(choice->font, codepoint)) return choice->font;
    if (*choices == UNIFONT) return NULL;
  }
}

static rows read_rows(pl_bitmap glyph, int top, int bottom) {
  rows read = {0};
  for (int y = top; y < bottom; y++, read.count++)
    for (int x = 0; x < glyph.width; x++)
      if (pl_bitmap_get(glyph, x, y)) read.bits[read.count] |= UINT32_C(0x80000000) >> x;
  return read;
}

static void draw_rows(pl_canvas *cell, rows from, int top, int scale) {
  for (int y = 0; y < from.count; y++)
    for (int x = 0; x < LARGEST_SIDE; x++)
      if (from.bits[y] << x >> 31)
        pl_canvas_fill(cell, (pl_rect){x * scale, top + y * scale, scale, scale}, true);
}

/* A wide character fills its square, so it is fitted to the whole line. */
static void draw_wide(pl_canvas *cell, pl_bitmap glyph, int baseline, int ascent, int scale) {
  pl_rect ink = pl_bitmap_bounds(glyph, true);
  rows body = read_rows(glyph, ink.y, ink.y + ink.h);
  body.count = pl_bitmap_squeeze(body.bits, body.count, cell->height);
  int top = ascent - (baseline - ink.y) * scale;
  draw_rows(cell, body, pl_clamp(top, 0, cell->height - body.count * scale), scale);
}

/* Other letters keep their baseline, along which Arabic letters join. */
static void draw_narrow(pl_canvas *cell, pl_bitmap glyph, int baseline, int ascent, int scale) {
  pl_rect ink = pl_bitmap_bounds(glyph, true);
  rows above = read_rows(glyph, ink.y, baseline);
  rows below = read_rows(glyph, baseline, ink.y + ink.h);
  above.count = pl_bitmap_squeeze(above.bits, above.count, ascent / scale);
  below.count = pl_bitmap_squeeze(below.bits, below.count, (cell->height - ascent) / scale);
  draw_rows(cell, above, ascent - above.count * scale, scale);
  draw_rows(cell, below, ascent, scale);
}

bool pl_font_borrow(const pl_font *font, uint32_t codepoint, uint8_t *bits, pl_canvas *cell) {
  utf8proc_category_t category = utf8proc_category((int32_t)codepoint);
  bool has_no_picture = category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CN ||
                        category == UTF8PROC_CATEGORY_CO;
  if (!open_face || codepoint > 0xFFFF || codepoint == PL_REPLACEMENT || has_no_picture)
    return false;

  bool wide = utf8proc_charwidth((int32_t)codepoint) == 2;
  bool large = font->height >= LARGE_HEIGHT;
  const int *const choices[2][2] = {{small_narrow, large_narrow}, {small_wide, large_wide}};
  pl_font *lender = face_with(codepoint, choices[wide][large]);
  if (!lender) return false;
  pl_bitmap glyph = pl_font_glyph(lender, codepoint);
  if (glyph.width > LARGEST_SIDE || glyph.height > LARGEST_SIDE) return false;

  int scale = pl_clamp(font->height / glyph.height, 1, PL_FONT_MAX_SIDE / glyph.width);
  memset(bits, 0, pl_canvas_size(glyph.width * scale, font->height));
  *cell = pl_canvas_over(bits, glyph.width * scale, font->height);
  if (wide)
    draw_wide(cell, glyph, lender->ascent, font->ascent, scale);
  else
    draw_narrow(cell, glyph, lender->ascent, font->ascent, scale);
  return true;
}
