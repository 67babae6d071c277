#include "render/frame.h"

#include "base/line.h"
#include "graphics/device_image.h"
#include "render/rotation.h"

#include <stdlib.h>
#include <string.h>

void pl_frame_init(pl_frame *frame, const pl_model *model, int turns) {
  memset(frame, 0, sizeof *frame);
  frame->model = *model;
  frame->turns = turns;
  pl_rect screen = {0, 0, model->width, model->height};
  screen = pl_turn_rect(screen, screen.w, screen.h, turns);
  frame->canvas = pl_canvas_over(frame->bits, screen.w, screen.h);
  if (pl_frame_is_graphic(frame)) return;
  for (int i = 0; i < model->width * model->height; i++) frame->cells[i].code = ' ';
}

void pl_frame_free(pl_frame *frame) {
  for (PL_EACH(pl_picture, picture, &frame->pictures)) pl_canvas_free(&picture->ink);
  for (PL_EACH(pl_font *, font, &frame->fonts)) pl_font_release(*font);
  pl_buffer *arrays[] = {&frame->letters, &frame->pictures, &frame->overpaints, &frame->scrolling,
                         &frame->fonts};
  for (size_t i = 0; i < PL_COUNT(arrays); i++) pl_buffer_free(arrays[i]);
}

static void add_overpaint(pl_frame *frame, pl_rect area) {
  pl_overpaint overpaint = {pl_rect_intersect(area, frame->canvas.clip),
                            frame->letters.size / sizeof(pl_letter)};
  if (overpaint.letters > 0 && overpaint.area.w > 1 && overpaint.area.h > 1)
    pl_buffer_add(&frame->overpaints, &overpaint, sizeof overpaint);
}

void pl_frame_fill(pl_frame *frame, pl_rect area, bool on) {
  add_overpaint(frame, area);
  pl_canvas_fill(&frame->canvas, area, on);
}

static bool retain_font(pl_frame *frame, pl_font *font) {
  for (PL_EACH(pl_font *, retained, &frame->fonts))
    if (*retained == font) return true;
  pl_buffer_add(&frame->fonts, &font, sizeof font);
  if (!frame->fonts.failed) pl_font_retain(font);
  return !frame->fonts.failed;
}

void pl_frame_text(pl_frame *frame, int x, int y, pl_font *font, pl_text text, bool inverted) {
  pl_rect clip = frame->canvas.clip, line = {x, y, 0, pl_font_height(font)};
  if (y >= clip.y + clip.h || y + line.h <= clip.y) return;
  bool retained = retain_font(frame, font);
  size_t earlier = frame->letters.size / sizeof(pl_letter);
  pl_line characters = pl_line_open(text);
  for (pl_character next; x < clip.x + clip.w && pl_line_next(&characters, &next);) {
    pl_bitmap glyph = pl_font_cell(font, &next);
    pl_letter letter = {
        {x, y, glyph.width, glyph.height}, font, next.codepoint, .inverted = inverted};
    memcpy(letter.marks, next.marks, sizeof letter.marks);
    letter.visible = (int16_t)pl_rect_area(pl_rect_intersect(letter.cell, clip));
    pl_canvas_draw(&frame->canvas, glyph, x, y, inverted ? PL_BLEND_INVERTED : PL_BLEND_COPY);
    if (letter.visible && retained) pl_buffer_add(&frame->letters, &letter, sizeof letter);
    x += glyph.width;
  }
  pl_line_close(&characters);
  line.w = x - line.x;
  pl_overpaint overpaint = {pl_rect_intersect(line, clip), earlier};
  pl_buffer_add(&frame->overpaints, &overpaint, sizeof overpaint);
}

/* Paints the image as a frame or a stored copy needs it. */
static void paint_image(pl_canvas *canvas, int x, int y, const pl_canvas *image,
                        pl_image_style style) {
  pl_bitmap pixels = pl_canvas_view(image);
  if (!style.mask) {
    pl_canvas_draw(canvas, pixels, x, y, style.inverted ? PL_BLEND_INVERTED : PL_BLEND_COPY);
    return;
  }
  pl_rect area = {x, y, image->width, image->height};
  if (style.inverted) pl_canvas_invert(canvas, area);
  pl_canvas_draw_masked(canvas, pixels, pl_canvas_view(style.mask), x, y);
  if (style.inverted) pl_canvas_invert(canvas, area);
}

static void add_picture(pl_frame *frame, pl_rect area, const pl_canvas *image,
                        pl_image_style style) {
  pl_picture picture = {.area = area};
  if (!pl_canvas_init(&picture.ink, area.w, area.h)) return;
  paint_image(&picture.ink, 0, 0, image, style);
  picture.asset = pl_asset_of_bitmap(pl_canvas_view(&picture.ink));
  pl_buffer_add(&frame->pictures, &picture, sizeof picture);
  if (frame->pictures.failed) pl_canvas_free(&picture.ink);
}

void pl_frame_image(pl_frame *frame, int x, int y, const pl_canvas *image, pl_image_style style) {
  pl_rect area = {x, y, image->width, image->height};
  if (pl_rect_is_empty(pl_rect_intersect(area, frame->canvas.clip))) return;
  paint_image(&frame->canvas, x, y, image, style);
  if (!style.mask) add_overpaint(frame, area);

  /* What a display does with a bitmap that crosses its edge is not known. */
  pl_rect on_screen = pl_rect_intersect(area, pl_canvas_area(&frame->canvas));
  if (style.stored && on_screen.w == area.w && on_screen.h == area.h)
    add_picture(frame, area, image, style);
}

void pl_frame_scrolls(pl_frame *frame, pl_rect area) {
  area = pl_rect_intersect(area, frame->canvas.clip);
  if (!pl_rect_is_empty(area)) pl_buffer_add(&frame->scrolling, &area, sizeof area);
}

void pl_frame_put(pl_frame *frame, int x, int y, pl_cell cell) {
  if (!pl_rect_contains(frame->canvas.clip, x, y)) return;
  int index = y * frame->model.width + x;
  frame->cells[index] = cell;
  if (frame->cursor.cell == index) frame->cursor = (pl_cursor){0};
}

void pl_frame_set_cursor(pl_frame *frame, int x, int y, pl_cursor_style style) {
  if (!pl_rect_contains(frame->canvas.clip, x, y)) return;
  style = pl_cursor_style_for(&frame->model, style);
  if (style != PL_CURSOR_NONE) frame->cursor = (pl_cursor){style, y * frame->model.width + x};
}

void pl_frame_write(pl_frame *frame, int x, int y, pl_text text) {
  pl_line line = pl_line_open(text);
  for (pl_character next; x < frame->model.width && pl_line_next(&line, &next); x += next.cells) {
    pl_cell cell = pl_cell_of_character(&frame->model, next.codepoint);
    pl_frame_put(frame, x, y, cell);
    if (next.cells == 2)
      pl_frame_put(frame, x + 1, y, (pl_cell){.code = cell.code == '?' ? '?' : ' '});
  }
  pl_line_close(&line);
}

static pl_rect turned_area(const pl_frame *frame, pl_rect area) {
  return pl_turn_rect(area, frame->canvas.width, frame->canvas.height, frame->turns);
}

static int in_writing_order(const void *a, const void *b) {
  const pl_letter *first = a, *second = b;
  if (first->cell.y != second->cell.y) return first->cell.y - second->cell.y;
  return first->cell.x - second->cell.x;
}

/* The display still writes from its own left to its own right, so the letters are sorted again. */
static void turn_letters(pl_frame *turned, const pl_frame *frame) {
  for (PL_EACH(const pl_letter, upright, &frame->letters)) {
    pl_letter letter = *upright;
    letter.cell = turned_area(frame, letter.cell);
    letter.turns = (uint8_t)frame->turns;
    if (retain_font(turned, letter.font)) pl_buffer_add(&turned->letters, &letter, sizeof letter);
  }
  size_t count = turned->letters.size / sizeof(pl_letter);
  if (count > 0) qsort(turned->letters.bytes, count, sizeof(pl_letter), in_writing_order);
}

void pl_frame_turn(pl_frame *turned, const pl_frame *frame) {
  pl_frame_init(turned, &frame->model, 0);
  turned->turned = frame->turns;
  turned->outputs = frame->outputs;
  pl_turn_onto(&turned->canvas, pl_canvas_view(&frame->canvas), frame->turns);
  turn_letters(turned, frame);
  for (PL_EACH(const pl_rect, area, &frame->scrolling))
    pl_frame_scrolls(turned, turned_area(frame, *area));
  for (PL_EACH(const pl_picture, picture, &frame->pictures)) {
    pl_canvas ink;
    if (pl_turn_bitmap(&ink, pl_canvas_view(&picture->ink), frame->turns))
      add_picture(turned, turned_area(frame, picture->area), &ink, (pl_image_style){0});
    pl_canvas_free(&ink);
  }
}

static void add_asset(pl_buffer *assets, const pl_asset *asset) {
  for (PL_EACH(const pl_asset, listed, assets))
    if (listed->key == asset->key) return;
  pl_buffer_add(assets, asset, sizeof *asset);
}

bool pl_frame_may_write(const pl_frame *frame, const pl_letter *letter) {
  return 2 * letter->visible > pl_rect_area(letter->cell) &&
         pl_rect_covers(pl_canvas_area(&frame->canvas), letter->cell);
}

void pl_frame_assets(const pl_frame *frame, pl_buffer *assets) {
  for (PL_EACH(const pl_letter, letter, &frame->letters)) {
    pl_asset page;
    if (letter->codepoint != ' ' && pl_frame_may_write(frame, letter) &&
        pl_asset_of_letter(&page, letter))
      add_asset(assets, &page);
  }
  for (PL_EACH(const pl_picture, picture, &frame->pictures)) add_asset(assets, &picture->asset);
}

uint64_t pl_frame_key(const pl_frame *frame) {
  const pl_model *model = &frame->model;
  uint64_t key = pl_hash_add(PL_HASH_START, &frame->outputs, sizeof frame->outputs);
  if (pl_frame_is_graphic(frame))
    return pl_hash_add(key, frame->bits, pl_canvas_size(frame->canvas.width, frame->canvas.height));
  key = pl_hash_add(key, &frame->cursor, sizeof frame->cursor);
  pl_cell_codes encoded = pl_cells_encode(frame->cells, model->width * model->height);
  for (int i = 0; i < model->width * model->height; i++) {
    uint8_t code = encoded.codes[i];
    bool custom = code < encoded.glyph_count;
    key = pl_hash_add(key, custom ? &(uint8_t){0} : &code, 1);
    if (custom) key = pl_hash_add(key, encoded.glyphs[code].rows, sizeof(pl_dots));
  }
  return key;
}
