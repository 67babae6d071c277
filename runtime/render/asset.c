#include "render/asset.h"

#include "graphics/device_font.h"
#include "graphics/device_image.h"
#include "protocol/command.h"
#include "render/rotation.h"

#include <string.h>

/* A page is named by its first codepoint, and numbers its characters from just after the space.
 * The Latin page is the exception. Tall fonts have short pages, which upload sooner and always fit
 * the format. Han, kana and hangul are spread over too many pages to be worth storing. */
enum { LATIN_PAGE = 0, LONG_PAGE = 128, SHORT_PAGE = 32, FIRST_SCATTERED = 0x2E80 };
enum { TALLEST_LONG_PAGE = 24, TALLEST_SHORT_PAGE = 64, FIRST_EXTRA = 128 };

/* What the Latin page keeps in the codes that Latin-1 leaves empty. Changing this list makes every
 * display take its fonts again. */
static const uint16_t extras[] = {u'þ', u'…', u'€', u'←', u'↑', u'→', u'↓', u'‘',
                                  u'’', u'“', u'”', u'–', u'—', u'•', u'‹', u'›',
                                  u'▲', u'▼', u'◀', u'▶', u'✓', u'−', u'Ω', PL_REPLACEMENT};

pl_asset pl_asset_of_bitmap(pl_bitmap bitmap) {
  uint64_t key =
      pl_hash_add(PL_HASH_START, (uint8_t[]){(uint8_t)bitmap.width, (uint8_t)bitmap.height}, 2);
  return (pl_asset){.key = pl_bitmap_hash(key, bitmap), .bitmap = bitmap};
}

static uint8_t latin_code(uint32_t codepoint) {
  bool ascii = codepoint >= ' ' && codepoint <= '~';
  bool latin1 = codepoint >= 0xA0 && codepoint < PL_FONT_CODES;
  if (ascii || (latin1 && codepoint != PL_COMMAND_PREFIX)) return (uint8_t)codepoint;
  for (size_t i = 0; i < PL_COUNT(extras); i++)
    if (extras[i] == codepoint) return (uint8_t)(FIRST_EXTRA + i);
  return 0;
}

static uint32_t page_length(const pl_font *font) {
  return pl_font_height(font) <= TALLEST_LONG_PAGE ? LONG_PAGE : SHORT_PAGE;
}

static pl_asset with_key(pl_asset page) {
  uint8_t name[] = {page.page & 0xFF, page.page >> 8, page.inverted, page.turns, page.glyph_width};
  page.key = pl_hash_add(pl_font_key(page.font), name, sizeof name);
  return page;
}

bool pl_asset_of_letter(pl_asset *asset, const pl_letter *letter) {
  pl_font *font = letter->font;
  uint32_t codepoint = letter->codepoint;
  if (pl_font_height(font) > TALLEST_SHORT_PAGE || !pl_font_has(font, codepoint)) return false;
  uint32_t length = page_length(font), page = codepoint / length * length;
  if (length == LONG_PAGE && latin_code(codepoint))
    page = LATIN_PAGE;
  else if (page == LATIN_PAGE || codepoint >= FIRST_SCATTERED)
    return false;
  pl_asset found = {
      .font = font, .page = page, .inverted = letter->inverted, .turns = letter->turns};
  if (pl_is_sideways(letter->turns)) found.glyph_width = (uint8_t)letter->cell.h;
  *asset = with_key(found);
  return true;
}

uint8_t pl_asset_code(const pl_asset *page, uint32_t codepoint) {
  if (page->page == LATIN_PAGE || codepoint == ' ') return latin_code(codepoint);
  uint32_t code = ' ' + 1 + (codepoint - page->page);
  return (uint8_t)(code < 127 ? code : code + 33); /* past the control codes */
}

static void place(const pl_asset *page, uint32_t codepoint, uint32_t *codepoints, int *last) {
  uint8_t code = pl_asset_code(page, codepoint);
  if (!code || !pl_font_has(page->font, codepoint)) return;
  codepoints[code] = codepoint;
  *last = pl_max(*last, code);
}

int pl_asset_characters(const pl_asset *page, uint32_t codepoints[PL_FONT_CODES]) {
  memset(codepoints, 0, PL_FONT_CODES * sizeof *codepoints);
  codepoints[' '] = ' ';
  int last = ' ';
  bool latin = page->page == LATIN_PAGE;
  uint32_t length = latin ? PL_FONT_CODES : page_length(page->font);
  for (uint32_t i = 0; i < length; i++) place(page, page->page + i, codepoints, &last);
  for (size_t i = 0; latin && i < PL_COUNT(extras); i++) place(page, extras[i], codepoints, &last);
  return last;
}

static bool encode_upright_page(const pl_asset *asset, pl_buffer *out, pl_error *error) {
  uint32_t codepoints[PL_FONT_CODES];
  int last = pl_asset_characters(asset, codepoints);
  return pl_device_font_encode(asset->font, codepoints + ' ', last - ' ' + 1, ' ', asset->inverted,
                               out, error);
}

bool pl_asset_encode(const pl_asset *asset, pl_buffer *out, pl_error *error) {
  if (!asset->font) return pl_bitmap_encode(asset->bitmap, out, error);
  if (asset->turns == 0) return encode_upright_page(asset, out, error);
  pl_buffer upright = {0};
  bool fits = encode_upright_page(asset, &upright, error);
  if (fits) pl_turn_font_file(&upright, asset->turns, asset->glyph_width, out);
  pl_buffer_free(&upright);
  return fits;
}
