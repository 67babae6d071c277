#include "base/line.h"

#include "base/common.h"

#include <fribidi.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* FriBidi's input and working arrays, each with `count` entries. */
typedef struct paragraph {
  int count;
  FriBidiChar *codepoints;
  FriBidiStrIndex *places; /* for each place in drawing order, the place in the text */
  FriBidiCharType *types;
  FriBidiBracketType *brackets;
  FriBidiLevel *levels;
  FriBidiArabicProp *joins;
} paragraph;

/* Looks for the UTF-8 of U+0580 to U+07FF and of U+FB00 to U+FEFF, where all the right-to-left
 * letters of the basic plane that fonts commonly have are found. */
static bool may_run_right_to_left(pl_text text) {
  const uint8_t *bytes = (const uint8_t *)text.bytes;
  for (size_t i = 0; i + 1 < text.size; i++) {
    if (bytes[i] >= 0xD6 && bytes[i] <= 0xDF) return true;
    if (bytes[i] == 0xEF && bytes[i + 1] >= 0xAC && bytes[i + 1] <= 0xBB) return true;
  }
  return false;
}

static void free_paragraph(paragraph *self) {
  free(self->codepoints);
  free(self->places);
  free(self->types);
  free(self->brackets);
  free(self->levels);
  free(self->joins);
}

static bool init_paragraph(paragraph *self, const pl_character *characters, size_t count) {
  *self = (paragraph){.count = (int)count,
                      .codepoints = calloc(count, sizeof *self->codepoints),
                      .places = calloc(count, sizeof *self->places),
                      .types = calloc(count, sizeof *self->types),
                      .brackets = calloc(count, sizeof *self->brackets),
                      .levels = calloc(count, sizeof *self->levels),
                      .joins = calloc(count, sizeof *self->joins)};
  if (!self->codepoints || !self->places || !self->types || !self->brackets || !self->levels ||
      !self->joins)
    return false;
  for (int i = 0; i < self->count; i++) {
    self->codepoints[i] = characters[i].codepoint;
    self->places[i] = i;
  }
  return true;
}

/* Mirrors brackets and joins letters in `codepoints`, and fills in `places`. */
static bool lay_out(paragraph *self) {
  FriBidiParType direction = FRIBIDI_PAR_ON;
  FriBidiFlags flags = FRIBIDI_FLAGS_DEFAULT | FRIBIDI_FLAGS_ARABIC;
  fribidi_get_bidi_types(self->codepoints, self->count, self->types);
  fribidi_get_bracket_types(self->codepoints, self->count, self->types, self->brackets);
  if (!fribidi_get_par_embedding_levels_ex(self->types, self->brackets, self->count, &direction,
                                           self->levels))
    return false;
  fribidi_get_joining_types(self->codepoints, self->count, self->joins);
  fribidi_join_arabic(self->types, self->count, self->levels, self->joins);
  fribidi_shape(flags, self->levels, self->count, self->joins, self->codepoints);
  return fribidi_reorder_line(flags, self->types, self->count, 0, direction, self->levels, NULL,
                              self->places) != 0;
}

/* Adds the characters of `text`. A non-joiner is added on its own, where FriBidi can see it. */
static void add_characters(pl_buffer *characters, pl_text text) {
  static const pl_character non_joiner = {.codepoint = PL_NON_JOINER};
  for (pl_character character; pl_text_next(&text, &character);) {
    pl_buffer_add(characters, &character, sizeof character);
    for (int i = 0; i < PL_MOST_MARKS; i++)
      if (character.marks[i] == PL_NON_JOINER)
        pl_buffer_add(characters, &non_joiner, sizeof non_joiner);
  }
}

static void reorder(pl_line *line, const pl_character *written, size_t count) {
  paragraph self;
  if (init_paragraph(&self, written, count) && lay_out(&self))
    line->ordered = calloc(count, sizeof *line->ordered);
  for (size_t i = 0; line->ordered && i < count; i++) {
    pl_character character = written[self.places[i]];
    character.codepoint = self.codepoints[self.places[i]];
    /* Where two letters became one ligature, FriBidi leaves a filler for the second. */
    if (character.codepoint == FRIBIDI_CHAR_FILL || character.codepoint == PL_NON_JOINER) continue;
    line->ordered[line->count++] = character;
  }
  free_paragraph(&self);
}

pl_line pl_line_open(pl_text text) {
  pl_line line = {.rest = text};
  if (!may_run_right_to_left(text)) return line;
  pl_buffer written = {0};
  add_characters(&written, text);
  size_t count = written.size / sizeof(pl_character);
  if (!written.failed && count > 0 && count <= INT32_MAX)
    reorder(&line, (const pl_character *)written.bytes, count);
  pl_buffer_free(&written);
  return line;
}

bool pl_line_next(pl_line *line, pl_character *character) {
  if (!line->ordered) return pl_text_next(&line->rest, character);
  if (line->next == line->count) return false;
  *character = line->ordered[line->next++];
  return true;
}

void pl_line_close(pl_line *line) {
  free(line->ordered);
  *line = (pl_line){0};
}

/* Adds a character, with the plain letters in place of a joined Arabic form. */
static void add_unjoined(pl_buffer *out, pl_character character) {
  enum { FIRST_FORM = 0xFB50, LAST_FORM = 0xFEFC, LONGEST_FORM = 18 };
  if (character.codepoint >= FIRST_FORM && character.codepoint <= LAST_FORM) {
    int32_t letters[LONGEST_FORM];
    int boundary = 0;
    utf8proc_option_t options = UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT;
    utf8proc_ssize_t count = utf8proc_decompose_char((int32_t)character.codepoint, letters,
                                                     LONGEST_FORM, options, &boundary);
    count = utf8proc_normalize_utf32(letters, pl_min((int)count, LONGEST_FORM), UTF8PROC_COMPOSE);
    for (int i = 0; i < count - 1; i++) pl_text_add(out, (uint32_t)letters[i]);
    if (count > 0) character.codepoint = (uint32_t)letters[count - 1];
  }
  pl_text_add_character(out, &character);
}

/* Reordering a line for the second time undoes the first, when both find the same direction. */
void pl_line_to_reading_order(pl_buffer *buffer, size_t start) {
  if (buffer->size == start) return;
  pl_line line = pl_line_open((pl_text){(const char *)buffer->bytes + start, buffer->size - start});
  if (!line.ordered) return;
  buffer->size = start;
  for (size_t i = 0; i < line.count; i++) add_unjoined(buffer, line.ordered[i]);
  pl_line_close(&line);
}
