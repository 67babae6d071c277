#include "render/lettering.h"

#include "render/rotation.h"

/* Rewriting this many right letters is cheaper than moving the cursor past them. */
enum { LONGEST_BRIDGE = 3 };

/* A rectangle beats a longer run of spaces. */
enum { MOST_SPACES = 6 };

static bool shows_glyph(const pl_frame *frame, const pl_letter *letter, pl_bitmap glyph) {
  pl_rect cell = letter->cell;
  /* A mark or a fallback font may have changed the cell. */
  if (glyph.width != cell.w || glyph.height != cell.h) return false;
  pl_bitmap pixels = pl_canvas_view(&frame->canvas);
  for (int x = 0; x < cell.w; x += 8) {
    int count = pl_min(8, cell.w - x);
    unsigned flip = letter->inverted ? (1U << count) - 1 : 0;
    for (int y = 0; y < cell.h; y++)
      if ((pl_bitmap_run(glyph, x, y, count) ^ flip) !=
          pl_bitmap_run(pixels, cell.x + x, cell.y + y, count))
        return false;
  }
  return true;
}

/* Whether the frame has exactly the letter's glyph in its cell. */
static bool is_intact(const pl_frame *frame, const pl_letter *letter) {
  pl_bitmap glyph = pl_font_glyph(letter->font, letter->codepoint);
  if (letter->turns == 0) return shows_glyph(frame, letter, glyph);
  pl_canvas turned;
  bool intact = pl_turn_bitmap(&turned, glyph, letter->turns) &&
                shows_glyph(frame, letter, pl_canvas_view(&turned));
  pl_canvas_free(&turned);
  return intact;
}

static bool is_wrong(const pl_draft *draft, const pl_letter *letter) {
  return pl_frame_may_write(draft->goal->frame, letter) &&
         pl_bitmask_any(&draft->wrong, letter->cell);
}

static bool find_font(const pl_draft *draft, const pl_letter *letter, pl_source *font) {
  return pl_draft_find_font(draft, letter, font) && is_intact(draft->goal->frame, letter);
}

static bool is_on_page(const pl_letter *letter, const pl_asset *page) {
  if (letter->font != page->font || letter->inverted != page->inverted) return false;
  if (pl_is_sideways(letter->turns) && letter->cell.h != page->glyph_width) return false;
  pl_asset own;
  return letter->codepoint == ' ' || (pl_asset_of_letter(&own, letter) && own.key == page->key);
}

static bool can_write(const pl_draft *draft, const pl_letter *letter, const pl_source *font) {
  return pl_frame_may_write(draft->goal->frame, letter) && is_on_page(letter, &font->asset) &&
         pl_source_code(font, letter->codepoint) && is_intact(draft->goal->frame, letter);
}

void pl_lettering_mark(const pl_draft *draft, pl_bitmask *cells) {
  const pl_buffer *letters = &draft->goal->frame->letters;
  const pl_letter *all = (const pl_letter *)letters->bytes;
  size_t count = letters->size / sizeof *all;
  for (size_t i = 0; i < count; i++) {
    size_t end = i;
    while (end < count && all[end].codepoint == ' ' && is_wrong(draft, &all[end])) end++;
    pl_source font;
    if (end - i > MOST_SPACES)
      i = end - 1;
    else if (is_wrong(draft, &all[i]) && find_font(draft, &all[i], &font))
      pl_bitmask_fill(cells, all[i].cell, true);
  }
}

static bool follows(const pl_letter *letter, int x, int y) {
  return letter->cell.x == x && letter->cell.y == y;
}

/* A letter from another part of the page can be passed with a space, and is written over it later.
 */
static bool can_pass(const pl_draft *draft, const pl_letter *letter, const pl_source *font) {
  pl_source own;
  return !draft->goal->repeating && letter->turns == 0 && is_wrong(draft, letter) &&
         is_on_page(letter, &font->asset) && pl_source_code(font, ' ') &&
         pl_font_glyph(letter->font, ' ').width == letter->cell.w && find_font(draft, letter, &own);
}

static void pass(pl_draft *draft, const pl_source *font, pl_letter letter) {
  letter.codepoint = ' ';
  pl_draft_write(draft, font, &letter);
  pl_bitmask_fill(&draft->wrong, letter.cell, true);
}

/* Writes the few letters between the cursor and `letter`, if that is all it takes to get there. */
static void bridge(pl_draft *draft, const pl_source *font, const pl_letter *letter) {
  const pl_letter *first = (const pl_letter *)draft->goal->frame->letters.bytes, *from = letter;
  if (!draft->pen.placed) return;
  while (!follows(from, draft->pen.x, draft->pen.y)) {
    if (from == first || letter - from == LONGEST_BRIDGE) return;
    from--;
    if (!follows(from + 1, from->cell.x + from->cell.w, from->cell.y)) return;
    if (!can_write(draft, from, font) && !can_pass(draft, from, font)) return;
  }
  for (; from < letter; from++) {
    if (can_write(draft, from, font))
      pl_draft_write(draft, font, from);
    else
      pass(draft, font, *from);
  }
}

/* Finds the font of the letter that comes next on the line, if that has yet to be written and
 * `font` lacks it. */
static bool find_next_font(const pl_draft *draft, const pl_letter *letter, const pl_source *font,
                           pl_source *other) {
  const pl_buffer *letters = &draft->goal->frame->letters;
  const pl_letter *next = letter + 1;
  if ((const uint8_t *)next == letters->bytes + letters->size) return false;
  if (!follows(next, letter->cell.x + letter->cell.w, letter->cell.y)) return false;
  if (!is_wrong(draft, next) || !is_on_page(next, &font->asset)) return false;
  return !pl_source_code(font, next->codepoint) && find_font(draft, next, other);
}

/* A letter that several parts have, such as the space, is left to the part that writes the next. */
static bool is_better_left(const pl_draft *draft, const pl_letter *letter, const pl_source *font) {
  pl_source other;
  return find_next_font(draft, letter, font, &other) && pl_source_code(&other, letter->codepoint);
}

static bool is_due(const pl_draft *draft, const pl_letter *letter, const pl_source *font) {
  return is_wrong(draft, letter) && can_write(draft, letter, font) &&
         !is_better_left(draft, letter, font);
}

/* The wrong letter at the cursor, which can be written without moving it. NULL if there is none. */
static const pl_letter *at_cursor(const pl_draft *draft) {
  if (!draft->pen.placed) return NULL;
  for (PL_EACH(const pl_letter, letter, &draft->goal->frame->letters))
    if (follows(letter, draft->pen.x, draft->pen.y) && is_wrong(draft, letter)) return letter;
  return NULL;
}

static void write_at_cursor(pl_draft *draft, const pl_source *font) {
  const pl_letter *letter;
  while ((letter = at_cursor(draft)) && is_due(draft, letter, font) && !pl_draft_is_full(draft))
    pl_draft_write(draft, font, letter);
}

/* Where to begin so as to end just before a letter of another part, which then needs no move. */
static size_t best_start(const pl_draft *draft, const pl_source *font) {
  const pl_buffer *letters = &draft->goal->frame->letters;
  const pl_letter *all = (const pl_letter *)letters->bytes;
  pl_source other;
  for (size_t i = letters->size / sizeof *all; i > 1; i--)
    if (find_next_font(draft, &all[i - 2], font, &other) && is_due(draft, &all[i - 2], font))
      return i - 1;
  return 0;
}

/* Begins at the cursor if it can, and then goes round. Returns whether it wrote anything. */
static bool write_all_in(pl_draft *draft, const pl_source *font) {
  const pl_buffer *letters = &draft->goal->frame->letters;
  const pl_letter *all = (const pl_letter *)letters->bytes;
  size_t count = letters->size / sizeof *all, size_before = draft->out.size;
  write_at_cursor(draft, font);
  size_t start = best_start(draft, font);
  for (size_t i = 0; i < count && !pl_draft_is_full(draft); i++) {
    const pl_letter *letter = &all[(start + i) % count];
    if (!is_due(draft, letter, font)) continue;
    bridge(draft, font, letter);
    pl_draft_write(draft, font, letter);
  }
  return draft->out.size > size_before;
}

/* After each font it goes on with that of the letter at the cursor, to save moving it. */
static void write_from(pl_draft *draft, pl_source font) {
  while (write_all_in(draft, &font)) {
    const pl_letter *next = at_cursor(draft);
    if (!next || !find_font(draft, next, &font)) return;
  }
}

static int cost_as_text(const pl_letter *letter) {
  enum { SIDEWAYS_COST = 5 }; /* the cursor is moved for each */
  return pl_is_sideways(letter->turns) ? SIDEWAYS_COST : 1;
}

static void defer_outside_window(pl_draft *draft) {
  for (PL_EACH(const pl_letter, letter, &draft->goal->frame->letters)) {
    pl_source font;
    if (!pl_rect_is_empty(pl_rect_intersect(letter->cell, draft->goal->window))) continue;
    if (!is_wrong(draft, letter) || pl_bitmask_any(&draft->goal->urgent, letter->cell)) continue;
    if (find_font(draft, letter, &font)) pl_draft_defer(draft, letter->cell, cost_as_text(letter));
  }
}

void pl_lettering_write(pl_draft *draft) {
  if (draft->goal->defers_all) defer_outside_window(draft);
  const pl_buffer *letters = &draft->goal->frame->letters;
  pl_source font;
  for (PL_EACH(const pl_letter, letter, letters)) {
    if (!draft->pen.has_page || !is_wrong(draft, letter)) continue;
    if (!find_font(draft, letter, &font) || !pl_draft_is_current(draft, &font)) continue;
    write_from(draft, font); /* the current font goes first, to save choosing it */
    break;
  }
  for (PL_EACH(const pl_letter, letter, letters))
    if (!pl_draft_is_full(draft) && is_wrong(draft, letter) && find_font(draft, letter, &font))
      write_from(draft, font);
}

/* A glyph's ink covers about three quarters of its cell. */
static int saving_as_text(const pl_letter *letter) {
  int as_bitmap = pl_rect_area(letter->cell) * 3 / 4 / 8;
  return as_bitmap - cost_as_text(letter);
}

void pl_lettering_savings(const pl_draft *draft, pl_buffer *savings) {
  for (PL_EACH(const pl_letter, letter, &draft->goal->frame->letters)) {
    pl_source font;
    if (letter->codepoint == ' ' || saving_as_text(letter) <= 0 || !is_wrong(draft, letter))
      continue;
    if (pl_draft_find_font(draft, letter, &font) || !pl_asset_of_letter(&font.asset, letter))
      continue;
    if (!is_intact(draft->goal->frame, letter)) continue;
    pl_asset_saving saving = {font.asset.key, saving_as_text(letter), letter->cell,
                              pl_asset_code(&font.asset, letter->codepoint)};
    pl_buffer_add(savings, &saving, sizeof saving);
  }
}
