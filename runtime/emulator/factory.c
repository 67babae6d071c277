/* A display as it leaves the factory. The fonts and the start screen are like the vendor's in size,
 * but are made from Perilune's own faces. */
#include "emulator/internal.h"
#include "graphics/device_image.h"
#include "graphics/shapes.h"

#include <string.h>

static const char TITLE[] = "Perilune";

static void centre_row(const pl_model *model, uint8_t *cells, int row, const char *text) {
  int length = pl_min((int)strlen(text), model->width);
  memcpy(cells + row * model->width + (model->width - length) / 2, text, (size_t)length);
}

void pl_emu_factory_settings(const pl_model *model, pl_emu_settings *settings) {
  bool classic = pl_model_has(model, PL_CLASSIC);
  *settings = (pl_emu_settings){
      .baud = model->baud,
      .i2c_address = model->i2c_address,
      .almost_full = 32,
      .almost_empty = 32,
      .xon = 255,
      .xoff = 254,
      .auto_scroll = !classic,
      .box_space = true,
      .color = true,
      .windows[0] = {.box = {0, 0, model->width, model->height},
                     .font = 1,
                     .line_spacing = 1,
                     .scroll_row = model->height},
      .line_wrap = true,
      .backlight = true,
      .brightness = 255,
      .vfd_level = pl_model_vfd_level(model, 3),
      .contrast = 128,
      .backlight_color = {255, 255, 255},
      .keypad_brightness = 255,
      .bell = {440, 100},
      .debounce = 8,
      .repeat_mode = classic ? PL_EMU_REPEAT_OFF : PL_EMU_REPEAT_TYPEMATIC,
      .repeat_delay = classic ? 5 : 10,
      .repeat_interval = 2,
      .coordinate_mode = true,
      .region_reporting = 15,
      .drag_threshold = 8,
      .pressure_threshold = 1000,
  };
  for (int place = 0; place < PL_MOST_KEYS; place++)
    settings->keys[place] = (pl_emu_key){.down_code = 'A' + place, .up_code = 'a' + place};
  if (pl_model_has(model, PL_GRAPHIC)) return;

  pl_emu_factory_banks(settings->banks);
  memset(settings->startup_screen, ' ', sizeof settings->startup_screen);
  if (model->height > 1) centre_row(model, settings->startup_screen, model->height / 2 - 1, TITLE);
  centre_row(model, settings->startup_screen, model->height / 2, model->name);
}

enum { FIRST_CODE = 32, LAST_CODE = 255, CODES = LAST_CODE - FIRST_CODE + 1, LARGEST_CELL = 16 };

typedef struct recipe {
  const char *face;
  int width, height;
  bool proportional;
} recipe;

/* Adds the glyph in a cell of the recipe's size, and returns its width. */
static int add_glyph(const recipe *font, int code, pl_buffer *out) {
  pl_bitmap glyph = pl_font_glyph(pl_font_builtin(font->face), (uint32_t)code);
  pl_rect ink = pl_bitmap_bounds(glyph, true);
  int width = font->width;
  if (font->proportional) width = ink.w > 0 ? ink.w + 1 : font->width / 2;
  uint8_t bits[LARGEST_CELL * LARGEST_CELL / 8] = {0};
  pl_canvas cell = pl_canvas_over(bits, width, font->height);
  pl_canvas_draw(&cell, glyph, font->proportional ? -ink.x : 0, 0, PL_BLEND_COPY);
  pl_bitmap_pack(pl_canvas_view(&cell), false, out);
  return width;
}

static void make_font(const recipe *font, pl_buffer *out) {
  pl_buffer glyphs = {0};
  pl_buffer_add(out, (const uint8_t[]){font->width, font->height, FIRST_CODE, LAST_CODE}, 4);
  for (int code = FIRST_CODE; code <= LAST_CODE; code++) {
    size_t offset = 4 + 3 * CODES + glyphs.size;
    int width = code <= '~' || code >= 0xA0 ? add_glyph(font, code, &glyphs) : 0;
    pl_buffer_add_big_endian(out, (uint32_t)offset, 2);
    pl_buffer_add_byte(out, (uint8_t)width);
  }
  pl_buffer_add(out, glyphs.bytes, glyphs.size);
  out->failed |= glyphs.failed;
  pl_buffer_free(&glyphs);
}

static void centre_text(pl_canvas *canvas, int y, const char *face, const char *words) {
  pl_font *font = pl_font_builtin(face);
  pl_text text = {words, strlen(words)};
  pl_canvas_text(canvas, (canvas->width - pl_font_measure(font, text)) / 2, y, font, text,
                 PL_BLEND_INK);
}

static void make_start_screen(const pl_model *model, pl_buffer *out) {
  uint8_t bits[PL_EMU_SCREEN_BYTES] = {0};
  pl_canvas canvas = pl_canvas_over(bits, model->width, model->height);
  int middle = model->height / 2;
  pl_rect frame = {model->width / 2 - 72, middle - 22, 144, 44};
  bool has_room = frame.x >= 0 && frame.y >= 0;
  if (has_room) pl_canvas_rounded(&canvas, frame, 6, true, false);
  centre_text(&canvas, middle - 17, "10x20", TITLE);
  centre_text(&canvas, middle + 5, "6x10", model->name);
  pl_bitmap_encode(pl_canvas_view(&canvas), out, NULL);
}

static bool add_file(pl_volume *volume, const pl_model *model, int kind, int id, pl_buffer *bytes) {
  pl_stored_file file = {kind, id, bytes->bytes, bytes->size};
  bool added = !bytes->failed && pl_volume_add(volume, model, file, NULL);
  pl_buffer_free(bytes);
  return added;
}

bool pl_emu_factory_files(const pl_model *model, pl_volume *volume) {
  static const recipe fonts[] = {{"5x7", 6, 7, false}, {"9x15B", 10, 16, true}};
  pl_buffer bytes = {0};
  if (!model->storage) return true;
  for (int i = 0; i < (int)PL_COUNT(fonts); i++) {
    make_font(&fonts[i], &bytes);
    if (!add_file(volume, model, PL_FILE_FONT, i + 1, &bytes)) return false;
  }
  make_start_screen(model, &bytes);
  return add_file(volume, model, PL_FILE_BITMAP, 1, &bytes);
}
