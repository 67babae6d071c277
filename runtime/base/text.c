#include "base/text.h"

#include "base/common.h"

#include <utf8proc.h>

enum { LONGEST_GRAPHEME = 16 };

/* The codepoint at the front of a text that is not empty, and how many bytes it takes. */
static size_t peek(const pl_text *text, int32_t *codepoint) {
  utf8proc_ssize_t size =
      utf8proc_iterate((const uint8_t *)text->bytes, (utf8proc_ssize_t)text->size, codepoint);
  if (size > 0) return (size_t)size;
  *codepoint = PL_REPLACEMENT;
  return 1;
}

/* Variation selectors count as marks in Unicode, but have no picture. */
static bool is_mark(int32_t codepoint) {
  if (codepoint == PL_NON_JOINER) return true;
  if (utf8proc_get_property(codepoint)->ignorable) return false;
  utf8proc_category_t category = utf8proc_category(codepoint);
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ||
         category == UTF8PROC_CATEGORY_ME || category == UTF8PROC_CATEGORY_LO;
}

static pl_character character_of(const int32_t *parts, int count) {
  pl_character character = {.codepoint = (uint32_t)parts[0]};
  character.cells = utf8proc_charwidth(parts[0]) == 2 ? 2 : 1;
  int marks = 0;
  for (int i = 1; i < count && marks < PL_MOST_MARKS; i++)
    if (is_mark(parts[i])) character.marks[marks++] = (uint32_t)parts[i];
  return character;
}

static pl_character take_grapheme(pl_text *text) {
  int32_t parts[LONGEST_GRAPHEME], last = 0, state = 0;
  int count = 0;
  do {
    int32_t next;
    size_t size = peek(text, &next);
    if (count > 0 && utf8proc_grapheme_break_stateful(last, next, &state)) break;
    if (count < LONGEST_GRAPHEME) parts[count++] = next;
    last = next;
    text->bytes += size;
    text->size -= size;
  } while (text->size > 0);

  if (last == '\n') return character_of(&last, 1);
  if (count > 1)
    count = (int)utf8proc_normalize_utf32(parts, count, UTF8PROC_COMPOSE | UTF8PROC_STABLE);
  return character_of(parts, count);
}

static bool is_invisible(int32_t codepoint) {
  utf8proc_category_t category = utf8proc_category(codepoint);
  return category == UTF8PROC_CATEGORY_CF || category == UTF8PROC_CATEGORY_MN ||
         category == UTF8PROC_CATEGORY_ME;
}

static bool starts_with_lone_ascii(const pl_text *text) {
  const uint8_t *bytes = (const uint8_t *)text->bytes;
  return bytes[0] < 0x80 && bytes[0] != '\r' && (text->size == 1 || bytes[1] < 0x80);
}

bool pl_text_next(pl_text *text, pl_character *character) {
  while (text->size > 0) {
    if (starts_with_lone_ascii(text)) {
      *character = (pl_character){.codepoint = (uint8_t)*text->bytes++, .cells = 1};
      text->size--;
      return true;
    }
    *character = take_grapheme(text);
    if (!is_invisible((int32_t)character->codepoint)) return true;
  }
  return false;
}

void pl_text_add(pl_buffer *out, uint32_t codepoint) {
  if (utf8proc_category((int32_t)codepoint) == UTF8PROC_CATEGORY_CC) codepoint = PL_REPLACEMENT;
  uint8_t bytes[4];
  pl_buffer_add(out, bytes, (size_t)utf8proc_encode_char((int32_t)codepoint, bytes));
}

void pl_text_add_character(pl_buffer *out, const pl_character *character) {
  pl_text_add(out, character->codepoint);
  for (int i = 0; i < PL_MOST_MARKS && character->marks[i]; i++)
    pl_text_add(out, character->marks[i]);
}

char pl_text_lookalike(uint32_t codepoint) {
  /* Those that Unicode's decompositions do not cover. */
  static const struct {
    uint16_t first, last;
    char ascii;
  } others[] = {
      {'\t', '\t', ' '},     {0xAB, 0xAB, '<'},     {0xB0, 0xB0, 'o'},     {0xB7, 0xB7, '.'},
      {0xBB, 0xBB, '>'},     {0xD7, 0xD7, 'x'},     {0xD8, 0xD8, 'O'},     {0xDF, 0xDF, 's'},
      {0xF8, 0xF8, 'o'},     {0x110, 0x110, 'D'},   {0x111, 0x111, 'd'},   {0x131, 0x131, 'i'},
      {0x141, 0x141, 'L'},   {0x142, 0x142, 'l'},   {0x2010, 0x2015, '-'}, {0x2018, 0x201B, '\''},
      {0x201C, 0x201F, '"'}, {0x2022, 0x2022, '*'}, {0x2039, 0x2039, '<'}, {0x203A, 0x203A, '>'},
      {0x20AC, 0x20AC, 'E'}, {0x2190, 0x2190, '<'}, {0x2191, 0x2191, '^'}, {0x2192, 0x2192, '>'},
      {0x2193, 0x2193, 'v'}, {0x2212, 0x2212, '-'}, {0x2588, 0x2588, '#'},
  };
  for (size_t i = 0; i < PL_COUNT(others); i++)
    if (codepoint >= others[i].first && codepoint <= others[i].last) return others[i].ascii;

  int32_t parts[2 * LONGEST_GRAPHEME];
  int boundary = 0;
  utf8proc_ssize_t count = utf8proc_decompose_char((int32_t)codepoint, parts, PL_COUNT(parts),
                                                   UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, &boundary);
  return count > 0 && parts[0] >= ' ' && parts[0] <= '~' ? (char)parts[0] : 0;
}
