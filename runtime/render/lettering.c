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

static bool is_whole(const pl_letter *letter) {
  return letter->visible == pl_rect_area(letter->cell);
}

static bool is_wrong(const pl_draft *draft, const pl_letter *letter) {
  return is_whole(letter) && pl_bitmask_any(&draft->wrong, letter->cell);
}

static bool find_page(const pl_draft *draft, const pl_letter *letter, pl_asset *page) {
  return pl_asset_of_letter(page, letter) && pl_draft_has(draft, page) &&
         is_intact(draft->brief->frame, letter);
}

static bool fits_page(const pl_draft *draft, const pl_letter *letter, const pl_asset *page) {
  if (!is_whole(letter) || letter->font != page->font || letter->inverted != page->inverted)
    return false;
  if (pl_is_sideways(letter->turns) && letter->cell.h != page->glyph_width) return false;
  if (letter->codepoint == ' ') return is_intact(draft->brief->frame, letter);
  pl_asset own;
  return find_page(draft, letter, &own) && own.key == page->key;
}

void pl_lettering_mark(const pl_draft *draft, pl_bitmask *cells) {
  const pl_buffer *letters = &draft->brief->frame->letters;
  const pl_letter *all = (const pl_letter *)letters->bytes;
  size_t count = letters->size / sizeof *all;
  for (size_t i = 0; i < count; i++) {
    size_t end = i;
    while (end < count && all[end].codepoint == ' ' && is_wrong(draft, &all[end])) end++;
    pl_asset page;
    if (end - i > MOST_SPACES)
      i = end - 1;
    else if (is_wrong(draft, &all[i]) && find_page(draft, &all[i], &page))
      pl_bitmask_fill(cells, all[i].cell, true);
  }
}

static bool follows(const pl_letter *letter, int x, int y) {
  return letter->cell.x == x && letter->cell.y == y;
}

/* Writes the few letters between the cursor and `letter`, if that is all it takes to get there. */
static void bridge(pl_draft *draft, const pl_asset *page, const pl_letter *letter) {
  const pl_letter *first = (const pl_letter *)draft->brief->frame->letters.bytes, *from = letter;
  if (!draft->pen.placed) return;
  while (!follows(from, draft->pen.x, draft->pen.y)) {
    if (from == first || letter - from == LONGEST_BRIDGE) return;
    from--;
    if (!follows(from + 1, from->cell.x + from->cell.w, from->cell.y)) return;
    if (!fits_page(draft, from, page)) return;
  }
  for (; from < letter; from++) pl_draft_write(draft, page, from);
}

static void write_page(pl_draft *draft, const pl_asset *page) {
  for (PL_EACH(const pl_letter, letter, &draft->brief->frame->letters)) {
    if (pl_draft_is_full(draft)) return;
    if (!is_wrong(draft, letter) || !fits_page(draft, letter, page)) continue;
    bridge(draft, page, letter);
    pl_draft_write(draft, page, letter);
  }
}

void pl_lettering_write(pl_draft *draft) {
  const pl_buffer *letters = &draft->brief->frame->letters;
  pl_asset page;
  for (PL_EACH(const pl_letter, letter, letters)) {
    if (!draft->pen.has_page || !is_wrong(draft, letter)) continue;
    if (!find_page(draft, letter, &page) || page.key != draft->pen.page) continue;
    write_page(draft, &page); /* the current font goes first, to save choosing it */
    break;
  }
  for (PL_EACH(const pl_letter, letter, letters))
    if (!pl_draft_is_full(draft) && is_wrong(draft, letter) && find_page(draft, letter, &page))
      write_page(draft, &page);
}
