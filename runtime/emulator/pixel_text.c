#include "emulator/pixel_text.h"

#include "base/common.h"
#include "graphics/font.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FACES = 16, SLOT_BITS = 13, SLOTS = 1 << SLOT_BITS, LAST_CODEPOINT = 0x27FF };
enum { FIRST_GREEK = 0x370, FIRST_SIGN = 0x2000, LONGEST_RUN = 64, TALLEST = 256 };

/* A cell's hash is a polynomial in its rows, so it can be rolled down the screen, and the hash of
 * the inverted cell follows by subtraction. */
static const uint64_t BASE = 0x9E3779B97F4A7C15U;

typedef struct face_index {
  int width, height;
  uint64_t solid;      /* the hash of a cell that is all ink */
  uint64_t top_weight; /* what the first row is multiplied by */
  uint64_t hashes[SLOTS];
  uint16_t codepoints[SLOTS]; /* 0 in a free slot */
} face_index;

/* Cells side by side that all hold glyphs of one face, or single spaces between them. */
typedef struct run {
  const face_index *face;
  int x, y, cells, glyphs;
  bool inverted;
} run;

static uint64_t row_of(pl_bitmap pixels, int x, int y, int width) {
  uint64_t bits = 0;
  for (int done = 0; done < width; done += 8) {
    int count = pl_min(8, width - done);
    bits = bits << count | pl_bitmap_run(pixels, x + done, y, count);
  }
  return bits;
}

static uint64_t hash_of(const face_index *face, pl_bitmap pixels, int x, int y) {
  uint64_t hash = 0;
  for (int row = 0; row < face->height; row++)
    hash = hash * BASE + row_of(pixels, x, y + row, face->width);
  return hash;
}

static size_t slot_of(uint64_t hash) {
  return (size_t)(hash * BASE >> (64 - SLOT_BITS));
}

/* Marks and the pieces of boxes would be read into the edges of every control. */
static bool could_be_a_border(uint32_t codepoint) {
  static const uint16_t ranges[][2] = {
      {0x300, 0x36F}, {0x20D0, 0x20FF}, {0x239B, 0x23BF}, {0x2500, 0x259F}};
  for (size_t i = 0; i < PL_COUNT(ranges); i++)
    if (codepoint >= ranges[i][0] && codepoint <= ranges[i][1]) return true;
  return false;
}

static void index_face(face_index *face, pl_font *font) {
  face->width = pl_font_glyph(font, ' ').width;
  face->height = pl_font_height(font);
  face->top_weight = 1;
  for (int row = 1; row < face->height; row++) face->top_weight *= BASE;
  for (int row = 0; row < face->height; row++)
    face->solid = face->solid * BASE + ((UINT64_C(1) << face->width) - 1);

  int count = 0;
  for (uint32_t codepoint = '!'; codepoint <= LAST_CODEPOINT && count < SLOTS / 2; codepoint++) {
    if (could_be_a_border(codepoint) || !pl_font_has(font, codepoint)) continue;
    pl_bitmap glyph = pl_font_glyph(font, codepoint);
    if (glyph.width != face->width) continue;
    uint64_t hash = hash_of(face, glyph, 0, 0);
    size_t slot = slot_of(hash);
    while (face->codepoints[slot]) slot = (slot + 1) % SLOTS;
    face->hashes[slot] = hash;
    face->codepoints[slot] = (uint16_t)codepoint;
    count++;
  }
}

/* Of look-alikes, the one nearest to `near`. 0 for none, and a space for an empty cell. */
static uint32_t look_up(const face_index *face, uint64_t hash, uint32_t near) {
  if (hash == 0) return ' ';
  uint32_t best = 0;
  for (size_t slot = slot_of(hash); face->codepoints[slot]; slot = (slot + 1) % SLOTS) {
    uint32_t codepoint = face->codepoints[slot];
    bool nearer = !best || abs((int)codepoint - (int)near) < abs((int)best - (int)near);
    if (face->hashes[slot] == hash && nearer) best = codepoint;
  }
  return best;
}

static pl_rect cell_of(const run *line, int index) {
  const face_index *face = line->face;
  return (pl_rect){line->x + index * face->width, line->y, face->width, face->height};
}

static uint32_t read_cell(const run *line, pl_bitmap screen, int index, uint32_t near) {
  pl_rect cell = cell_of(line, index);
  if (cell.x < 0 || cell.x + cell.w > screen.width) return 0;
  uint64_t hash = hash_of(line->face, screen, cell.x, cell.y);
  return look_up(line->face, line->inverted ? line->face->solid - hash : hash, near);
}

static bool is_letter_or_digit(uint32_t codepoint) {
  uint32_t lower = codepoint | 0x20;
  if (codepoint < 0x80)
    return (codepoint >= '0' && codepoint <= '9') || (lower >= 'a' && lower <= 'z');
  return codepoint >= 0x390 && codepoint < 0x460; /* Greek and Cyrillic */
}

/* Lines, dots and corners look like punctuation and like these letters, so a run needs more. */
static bool is_convincing(uint32_t codepoint) {
  if (codepoint < 0x80 && strchr("IlTL", (int)codepoint)) return false;
  return is_letter_or_digit(codepoint) &&
         !(codepoint == u'Г' || codepoint == u'г' || codepoint == u'Γ');
}

static void add_run(run line, pl_bitmap screen, pl_buffer *runs) {
  if (read_cell(&line, screen, -1, 0) > ' ') return; /* it is the tail of another */
  bool convincing = false;
  for (int index = 0; index < LONGEST_RUN && index <= line.cells + 1; index++) {
    uint32_t codepoint = read_cell(&line, screen, index, 0);
    if (codepoint == 0) break;
    if (codepoint == ' ') continue;
    convincing |= is_convincing(codepoint);
    line.cells = index + 1;
    line.glyphs++;
  }
  if (convincing) pl_buffer_add(runs, &line, sizeof line);
}

static void find_runs(const face_index *face, pl_bitmap screen, pl_buffer *runs) {
  for (int x = 0; x + face->width <= screen.width; x++) {
    uint64_t rows[TALLEST], hash = 0;
    for (int y = 0; y < pl_min(screen.height, TALLEST); y++) {
      int top = y - face->height + 1;
      rows[y] = row_of(screen, x, y, face->width);
      hash = hash * BASE + rows[y];
      if (top < 0) continue;
      if (hash != 0 && hash != face->solid) {
        if (look_up(face, hash, 0)) add_run((run){face, x, top, 0, 0, false}, screen, runs);
        if (look_up(face, face->solid - hash, 0))
          add_run((run){face, x, top, 0, 0, true}, screen, runs);
      }
      hash -= rows[top] * face->top_weight;
    }
  }
}

static int weight_of(const run *line) {
  return line->glyphs * 1024 + line->face->width * line->face->height;
}

static int best_first(const void *a, const void *b) {
  const run *first = a, *second = b;
  if (weight_of(first) != weight_of(second)) return weight_of(second) - weight_of(first);
  return first->y != second->y ? first->y - second->y : first->x - second->x;
}

/* Greek and Cyrillic share many shapes with Latin. A letter that Latin lacks tells which it is. */
static uint32_t script_of(const run *line, pl_bitmap screen) {
  uint32_t script = 0;
  for (int index = 0; index < line->cells; index++) {
    uint32_t codepoint = read_cell(line, screen, index, 0);
    if (codepoint >= FIRST_GREEK && codepoint < FIRST_SIGN && codepoint > script)
      script = codepoint;
  }
  return script;
}

static void take_run(const run *line, pl_bitmap screen, pl_canvas *taken, pl_buffer *seen) {
  uint32_t script = script_of(line, screen);
  for (int index = 0; index < line->cells; index++) {
    pl_seen_glyph glyph = {cell_of(line, index), read_cell(line, screen, index, 0)};
    pl_bitmap beneath = pl_bitmap_crop(pl_canvas_view(taken), glyph.cell);
    if (glyph.codepoint == ' ' || !pl_rect_is_empty(pl_bitmap_bounds(beneath, true))) continue;
    bool is_digit = glyph.codepoint >= '0' && glyph.codepoint <= '9';
    if (is_letter_or_digit(glyph.codepoint) && !is_digit)
      glyph.codepoint = read_cell(line, screen, index, script);
    pl_canvas_fill(taken, glyph.cell, true);
    pl_buffer_add(seen, &glyph, sizeof glyph);
  }
}

void pl_read_pixel_text(pl_bitmap screen, pl_canvas *taken, pl_buffer *seen) {
  static face_index faces[MOST_FACES];
  pl_buffer runs = {0};
  for (size_t i = 0; i < MOST_FACES && pl_font_builtin_name(i); i++) {
    if (faces[i].width == 0) index_face(&faces[i], pl_font_builtin(pl_font_builtin_name(i)));
    find_runs(&faces[i], screen, &runs);
  }
  run *found = (run *)runs.bytes;
  size_t count = runs.size / sizeof *found;
  if (count > 0) qsort(found, count, sizeof *found, best_first);
  for (size_t i = 0; i < count; i++) take_run(&found[i], screen, taken, seen);
  seen->failed |= runs.failed;
  pl_buffer_free(&runs);
}
