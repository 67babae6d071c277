/* What a frame would like to find stored on the display: bitmaps, and pages of host fonts. */
#ifndef PL_RENDER_ASSET_H
#define PL_RENDER_ASSET_H

#include "base/hash.h"
#include "graphics/font.h"

enum { PL_FONT_CODES = 256 };

/* One character of text. */
typedef struct pl_letter {
  pl_rect cell;
  pl_font *font;
  uint32_t codepoint;
  int16_t visible; /* how many of its pixels were inside the clip */
  bool inverted;
  uint8_t turns;
  uint32_t marks[PL_MOST_MARKS]; /* as in pl_character. No stored font has them. */
} pl_letter;

/* It borrows its font or pixels, usually from a frame. */
typedef struct pl_asset {
  uint64_t key;  /* equal for equal content */
  pl_font *font; /* NULL for a bitmap */
  uint32_t page;
  bool inverted;
  uint8_t turns;       /* of each glyph; see rotation.h */
  uint8_t glyph_width; /* a sideways page holds only glyphs of this upright width */
  pl_bitmap bitmap;
} pl_asset;

pl_asset pl_asset_of_bitmap(pl_bitmap bitmap);

/* Finds the page that holds a letter. A page depends on the font alone, never on the text, so
 * that it is uploaded once. False for a character that no page holds. */
bool pl_asset_of_letter(pl_asset *asset, const pl_letter *letter);

/* The byte that draws a character of this page. Every page also has the space, at its own code. */
uint8_t pl_asset_code(const pl_asset *page, uint32_t codepoint);

/* Fills in the character of each code of a page, or 0 for none. Returns the highest code in use. */
int pl_asset_characters(const pl_asset *page, uint32_t codepoints[PL_FONT_CODES]);

/* Adds the file for the display; false if the format cannot hold it. */
bool pl_asset_encode(const pl_asset *asset, pl_buffer *out, pl_error *error);

#endif
