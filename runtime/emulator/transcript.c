/* Keeps track of the glyphs printed on a graphic display, so that its text can be read back. A
 * glyph counts for as long as its cell holds the pixels that it did when printed. */
#include "base/hash.h"
#include "emulator/internal.h"
#include "emulator/pixel_text.h"
#include "protocol/charset.h"

#include <stdlib.h>

enum { MOST_GLYPHS = 2048, SMALLEST_GAP = 2, LAST_RECOGNISED = 0x26FF };

typedef struct glyph {
  pl_rect cell;
  uint32_t pixels; /* their hash */
  uint8_t code, spacing;
  int16_t line;
  uint32_t seen; /* the character, if it was read from the pixels instead of printed */
} glyph;

static size_t count_of(const pl_buffer *list) {
  return list->size / sizeof(glyph);
}

static uint32_t hash_of(const pl_emulator *e, pl_rect cell) {
  uint64_t hash = pl_bitmap_hash(PL_HASH_START, pl_bitmap_crop(pl_emu_pixels(e), cell));
  return (uint32_t)(hash ^ hash >> 32);
}

/* Moves the glyphs within an area, and forgets those that leave it. */
static void follow(pl_emulator *e, pl_rect area, int dx, int dy) {
  glyph *glyphs = (glyph *)e->ram.printed.bytes;
  size_t kept = 0;
  for (size_t i = 0; i < count_of(&e->ram.printed); i++) {
    glyph moved = glyphs[i];
    if (pl_rect_covers(area, moved.cell)) {
      moved.cell.x += dx;
      moved.cell.y += dy;
      if (!pl_rect_covers(area, moved.cell)) continue;
    }
    glyphs[kept++] = moved;
  }
  e->ram.printed.size = kept * sizeof(glyph);
}

static void forget(pl_emulator *e, pl_rect area) {
  follow(e, area, area.w, 0);
}

void pl_emu_note_glyph(pl_emulator *e, pl_rect cell, int spacing, uint8_t code) {
  if (pl_rect_is_empty(cell)) return;
  forget(e, cell);
  pl_bitmap pixels = pl_bitmap_crop(pl_emu_pixels(e), cell);
  bool is_blank = pl_rect_is_empty(pl_bitmap_bounds(pixels, !pl_bitmap_get(pixels, 0, 0)));
  if (code == ' ' || (is_blank && cell.w > 2 && cell.h > 4)) return; /* a space may have any code */
  if (count_of(&e->ram.printed) == MOST_GLYPHS) pl_buffer_drop(&e->ram.printed, sizeof(glyph));
  glyph printed = {cell, hash_of(e, cell), code, (uint8_t)spacing, 0, 0};
  pl_buffer_add(&e->ram.printed, &printed, sizeof printed);
}

void pl_emu_scroll(pl_emulator *e, pl_rect area, int dx, int dy) {
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_scroll(&screen, area, dx, dy, false);
  follow(e, pl_rect_intersect(area, screen.clip), dx, dy);
}

void pl_emu_wipe(pl_emulator *e, pl_rect area, bool on) {
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_fill(&screen, area, on);
  forget(e, area);
}

static bool is_glyph_of(pl_font *face, uint32_t codepoint, pl_bitmap seen) {
  if (!pl_font_has(face, codepoint)) return false;
  pl_bitmap known = pl_font_glyph(face, codepoint);
  bool inverted = pl_bitmap_get(known, 0, 0) != pl_bitmap_get(seen, 0, 0);
  for (int y = 0; y < seen.height; y++)
    for (int x = 0; x < seen.width; x++)
      if ((pl_bitmap_get(known, x, y) != pl_bitmap_get(seen, x, y)) != inverted) return false;
  return true;
}

static uint32_t distance(uint32_t a, uint32_t b) {
  return a > b ? a - b : b - a;
}

/* An uploaded font may give any character any code. One from a built-in face is known by its
 * pixels; of look-alikes, the one nearest to the character before is the likeliest. */
static uint32_t identify(const pl_emulator *e, const glyph *printed, uint32_t before) {
  pl_bitmap seen = pl_bitmap_crop(pl_emu_pixels(e), printed->cell);
  uint32_t latin = pl_charset_codepoint(&e->model, printed->code), best = 0;
  for (int pass = 0; pass < 2; pass++) {
    for (size_t i = 0; pl_font_builtin_name(i); i++) {
      pl_font *face = pl_font_builtin(pl_font_builtin_name(i));
      if (pl_font_height(face) != seen.height || pl_font_glyph(face, ' ').width != seen.width)
        continue;
      if (pass == 0 && is_glyph_of(face, latin, seen)) return latin;
      for (uint32_t other = 0xFE; pass == 1 && other <= LAST_RECOGNISED; other++)
        if ((!best || distance(other, before) < distance(best, before)) &&
            is_glyph_of(face, other, seen))
          best = other;
    }
  }
  if (best) return best;
  return latin ? latin : PL_REPLACEMENT;
}

static int middle(const glyph *printed) {
  return printed->cell.y + printed->cell.h / 2;
}

static int by_height(const void *a, const void *b) {
  int difference = middle(a) - middle(b);
  return difference ? difference : ((const glyph *)a)->cell.x - ((const glyph *)b)->cell.x;
}

static int in_reading_order(const void *a, const void *b) {
  const glyph *first = a, *second = b;
  return first->line != second->line ? first->line - second->line : first->cell.x - second->cell.x;
}

/* A line is the glyphs whose middles are level with some part of its highest one. */
static void arrange(glyph *glyphs, size_t count) {
  qsort(glyphs, count, sizeof *glyphs, by_height);
  const glyph *highest = glyphs;
  for (glyph *next = glyphs; next < glyphs + count; next++) {
    bool level =
        middle(next) < highest->cell.y + highest->cell.h && next->cell.y <= middle(highest);
    next->line = (int16_t)(highest->line + !level);
    if (!level) highest = next;
  }
  qsort(glyphs, count, sizeof *glyphs, in_reading_order);
}

static void add_pixel_text(const pl_emulator *e, pl_buffer *glyphs) {
  pl_canvas taken;
  if (!pl_canvas_init(&taken, e->model.width, e->model.height)) return;
  for (size_t i = 0; i < count_of(glyphs); i++)
    pl_canvas_fill(&taken, ((const glyph *)glyphs->bytes)[i].cell, true);
  pl_buffer seen = {0};
  pl_read_pixel_text(pl_emu_pixels(e), &taken, &seen);
  const pl_seen_glyph *found = (const pl_seen_glyph *)seen.bytes;
  for (size_t i = 0; i < seen.size / sizeof *found; i++)
    pl_buffer_add(glyphs, &(glyph){.cell = found[i].cell, .seen = found[i].codepoint},
                  sizeof(glyph));
  glyphs->failed |= seen.failed;
  pl_buffer_free(&seen);
  pl_canvas_free(&taken);
}

void pl_emu_transcribe(const pl_emulator *e, pl_buffer *out) {
  const glyph *printed = (const glyph *)e->ram.printed.bytes;
  pl_buffer whole = {0};
  for (size_t i = 0; i < count_of(&e->ram.printed); i++)
    if (hash_of(e, printed[i].cell) == printed[i].pixels)
      pl_buffer_add(&whole, &printed[i], sizeof(glyph));
  if (e->ram.cleared) add_pixel_text(e, &whole); /* the start screen is not the host's text */

  glyph *glyphs = (glyph *)whole.bytes;
  uint32_t codepoint = u'а';
  if (glyphs) arrange(glyphs, count_of(&whole));
  for (size_t i = 0; glyphs && i < count_of(&whole); i++) {
    const glyph *before = &glyphs[i > 0 ? i - 1 : 0];
    if (glyphs[i].line != before->line)
      pl_buffer_add_byte(out, '\n');
    else if (glyphs[i].cell.x - before->cell.x - before->cell.w - before->spacing >= SMALLEST_GAP)
      pl_buffer_add_byte(out, ' ');
    uint32_t read = glyphs[i].seen ? glyphs[i].seen : identify(e, &glyphs[i], codepoint);
    if (read > 0xFF) codepoint = read;
    pl_text_add(out, read);
  }
  out->failed |= whole.failed;
  pl_buffer_free(&whole);
}
