#include "render/frame_text.h"

#include "base/line.h"
#include "protocol/charset.h"

#include <stdlib.h>
#include <string.h>

static void trim(pl_buffer *out) {
  while (out->size > 0 && out->bytes[out->size - 1] == ' ') out->size--;
}

static void transcribe_cells(const pl_frame *frame, pl_buffer *out) {
  const pl_model *model = &frame->model;
  pl_cell_codes encoded = pl_cells_encode(frame->cells, model->width * model->height);
  size_t row_start = 0;
  for (int i = 0; i < model->width * model->height; i++) {
    const pl_cell *cell = &frame->cells[i];
    if (i > 0 && i % model->width == 0) pl_buffer_add_byte(out, '\n');
    if (i % model->width == 0) row_start = out->size;
    bool as_written = cell->codepoint && (!cell->custom || encoded.codes[i] < encoded.glyph_count);
    pl_text_add(out, as_written ? cell->codepoint : pl_charset_codepoint(model, cell->code));
    if ((i + 1) % model->width != 0) continue;
    trim(out);
    pl_line_to_reading_order(out, row_start);
  }
}

static bool is_readable(const pl_frame *frame, const pl_letter *letter) {
  size_t index = (size_t)(letter - (const pl_letter *)frame->letters.bytes);
  int half = pl_rect_area(letter->cell) / 2;
  for (PL_EACH(const pl_overpaint, overpaint, &frame->overpaints))
    if (overpaint->letters > index &&
        pl_rect_area(pl_rect_intersect(overpaint->area, letter->cell)) > half)
      return false;
  return letter->visible > half;
}

/* Twice the height of the letter's middle. */
static int middle_of(const pl_letter *letter) {
  return 2 * letter->cell.y + letter->cell.h;
}

static int by_height(const void *a, const void *b) {
  return middle_of(a) - middle_of(b);
}

static int by_place(const void *a, const void *b) {
  const pl_letter *first = a, *second = b;
  return first->cell.x != second->cell.x ? first->cell.x - second->cell.x : by_height(a, b);
}

/* Whether `next`, which is no higher, stands beside every letter of the line so far. */
static bool joins_line(const pl_letter *line, const pl_letter *next) {
  for (const pl_letter *other = line; other < next; other++) {
    int top = pl_max(other->cell.y, next->cell.y);
    int bottom = pl_min(other->cell.y + other->cell.h, next->cell.y + next->cell.h);
    if (2 * (bottom - top) <= pl_min(other->cell.h, next->cell.h)) return false;
  }
  return true;
}

static void transcribe_line(pl_letter *line, size_t count, pl_buffer *out) {
  qsort(line, count, sizeof *line, by_place);
  bool begun = false;
  size_t start = out->size;
  for (size_t i = 0; i < count; i++) {
    if (!begun && line[i].codepoint == ' ') continue;
    if (!begun) {
      if (out->size > 0) pl_buffer_add_byte(out, '\n');
      start = out->size;
    } else if (line[i].cell.x != line[i - 1].cell.x + line[i - 1].cell.w) {
      trim(out);
      pl_buffer_add_byte(out, ' ');
    }
    begun = true;
    pl_character character = {.codepoint = line[i].codepoint};
    memcpy(character.marks, line[i].marks, sizeof character.marks);
    pl_text_add_character(out, &character);
  }
  trim(out);
  pl_line_to_reading_order(out, start);
}

static void transcribe_letters(const pl_frame *frame, pl_buffer *out) {
  pl_buffer readable = {0};
  for (PL_EACH(const pl_letter, letter, &frame->letters))
    if (is_readable(frame, letter)) pl_buffer_add(&readable, letter, sizeof *letter);
  pl_letter *letters = (pl_letter *)readable.bytes;
  size_t count = readable.size / sizeof *letters;
  if (count > 0) qsort(letters, count, sizeof *letters, by_height);
  for (size_t first = 0, end; first < count; first = end) {
    end = first + 1;
    while (end < count && joins_line(&letters[first], &letters[end])) end++;
    transcribe_line(&letters[first], end - first, out);
  }
  out->failed |= readable.failed;
  pl_buffer_free(&readable);
}

void pl_frame_transcribe(const pl_frame *frame, pl_buffer *out) {
  if (pl_frame_is_graphic(frame))
    transcribe_letters(frame, out);
  else
    transcribe_cells(frame, out);
}
