/* Text on a graphic display: fonts, windows and the cursor. The commands that character displays
 * share come here too, and are passed on. */
#include "emulator/internal.h"

bool pl_emu_font(const pl_emulator *e, int id, pl_device_font *font) {
  pl_stored_file file = pl_emu_file(e, PL_FILE_FONT, id);
  return file.bytes && pl_device_font_decode(font, file.bytes, file.size, NULL);
}

int pl_emu_measure(const pl_device_font *font, int spacing, const uint8_t *codes, size_t count) {
  int width = 0;
  for (size_t i = 0; i < count; i++) {
    int glyph_width = pl_device_font_glyph(font, codes[i]).width;
    if (glyph_width > 0) width += glyph_width + spacing;
  }
  return pl_max(0, width - spacing);
}

static const pl_emu_window *current_window(const pl_emulator *e) {
  return &e->settings.windows[e->settings.window];
}

/* From the window's top left corner. */
static pl_emu_point *current_cursor(pl_emulator *e) {
  return &e->ram.cursors[e->settings.window];
}

static void send_home(pl_emulator *e, int id) {
  const pl_emu_window *window = &e->settings.windows[id];
  e->ram.cursors[id] = (pl_emu_point){window->left_margin, window->top_margin};
}

void pl_emu_home(pl_emulator *e) {
  send_home(e, e->settings.window);
}

static void new_line(pl_emulator *e, const pl_device_font *font) {
  const pl_emu_window *window = current_window(e);
  pl_emu_point *cursor = current_cursor(e);
  int line_height = font->height + window->line_spacing, below = cursor->y + line_height;
  cursor->x = window->left_margin;
  if (below <= window->scroll_row && below + font->height <= window->box.h)
    cursor->y = below;
  else if (e->settings.auto_scroll)
    pl_emu_scroll(e, pl_emu_unpack(window->box), 0, -line_height);
  else
    cursor->y = window->top_margin;
}

static pl_blend text_blend(const pl_emulator *e) {
  bool ink = e->settings.color || !e->model.quirks[PL_QUIRK_COLOR_AFFECTS_TEXT];
  if (e->settings.box_space) return ink ? PL_BLEND_COPY : PL_BLEND_INVERTED;
  return ink ? PL_BLEND_INK : PL_BLEND_ERASE;
}

static void print_glyph(pl_emulator *e, const pl_device_font *font, uint8_t code) {
  const pl_emu_window *window = current_window(e);
  pl_emu_point *cursor = current_cursor(e);
  pl_bitmap glyph = pl_device_font_glyph(font, code);
  if (glyph.width == 0) return;
  if (cursor->x + glyph.width > window->box.w && cursor->x > window->left_margin) new_line(e, font);

  pl_rect cell = {window->box.x + cursor->x, window->box.y + cursor->y, glyph.width, glyph.height};
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_clip(&screen, pl_emu_unpack(window->box));
  pl_canvas_draw(&screen, glyph, cell.x, cell.y, text_blend(e));
  pl_emu_note_glyph(e, pl_rect_intersect(cell, screen.clip), window->character_spacing, code);

  cursor->x += glyph.width + window->character_spacing;
  if (cursor->x >= window->box.w && e->model.quirks[PL_QUIRK_CURSOR_WRAPS_EARLY]) new_line(e, font);
}

/* Legacy firmware has no bell, and lets a font take the line feed's code for a glyph. */
void pl_emu_print(pl_emulator *e, uint8_t code) {
  pl_device_font font;
  bool legacy = pl_model_is_legacy(&e->model);
  if (code == '\a' && !legacy)
    pl_emu_beep(e, e->settings.bell);
  else if (!pl_emu_font(e, current_window(e)->font, &font))
    return;
  else if (code == '\n' && !(legacy && pl_device_font_glyph(&font, code).width > 0))
    new_line(e, &font);
  else
    print_glyph(e, &font, code);
}

void pl_emu_clear(pl_emulator *e) {
  e->ram.cleared = true;
  pl_emu_wipe(e, pl_emulator_area(e), false);
  pl_emu_home(e);
}

static void clear_screen(pl_emulator *e, const pl_call *call) {
  (void)call;
  if (pl_emu_is_graphic(e))
    pl_emu_clear(e);
  else
    pl_emu_clear_cells(e);
  e->ram.muted_until_clear = false;
  pl_emu_rest(e, PL_AFTER_CLEAR);
}

static void go_home(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_home(e);
}

static void set_cursor_position(pl_emulator *e, const pl_call *call) {
  int column = pl_max(0, pl_emu_number(call, 0) - 1), row = pl_max(0, pl_emu_number(call, 1) - 1);
  const pl_emu_window *window = current_window(e);
  pl_device_font font;
  if (!pl_emu_is_graphic(e))
    pl_emu_move_cursor(e, column, row);
  else if (pl_emu_font(e, window->font, &font))
    *current_cursor(e) =
        (pl_emu_point){window->left_margin + column * (font.width + window->character_spacing),
                       window->top_margin + row * (font.height + window->line_spacing)};
}

static void set_cursor_coordinate(pl_emulator *e, const pl_call *call) {
  *current_cursor(e) = (pl_emu_point){pl_emu_number(call, 0), pl_emu_number(call, 1)};
}

static void get_string_extents(pl_emulator *e, const pl_call *call) {
  const pl_emu_window *window = current_window(e);
  const pl_argument *text = &call->arguments[0];
  pl_device_font font;
  uint8_t extents[2] = {0};
  if (pl_emu_font(e, window->font, &font)) {
    int width = pl_emu_measure(&font, window->character_spacing, text->bytes, text->size);
    extents[0] = width > e->model.width ? 0 : (uint8_t)width;
    extents[1] = (uint8_t)font.height;
  }
  pl_emu_answer(e, extents, sizeof extents);
}

static void define_window(pl_emu_settings *settings, const pl_call *call) {
  settings->windows[pl_emu_number(call, 0)] = (pl_emu_window){
      .box = pl_emu_pack(pl_emu_corners(call, 1)),
      .font = pl_emu_number(call, 5),
      .character_spacing = pl_emu_number(call, 6),
      .line_spacing = pl_emu_number(call, 7),
      .scroll_row = pl_emu_number(call, 8),
  };
}

static void open_window(pl_emulator *e, const pl_call *call) {
  send_home(e, pl_emu_number(call, 0));
}

/* The saved settings follow, so that remembered metrics go to the right window. */
static void set_text_window(pl_emulator *e, const pl_call *call) {
  int id = pl_emu_number(call, 0);
  if (e->settings.windows[id].box.w > 0) e->settings.window = e->saved.window = (uint8_t)id;
}

static void clear_text_window(pl_emulator *e, const pl_call *call) {
  pl_emu_wipe(e, pl_emu_unpack(e->settings.windows[pl_emu_number(call, 0)].box), false);
  send_home(e, pl_emu_number(call, 0));
}

static void set_auto_scroll(pl_emu_settings *settings, const pl_call *call) {
  settings->auto_scroll = call->command->id == PL_CMD_AUTO_SCROLL_ON;
}

static void set_font(pl_emu_settings *settings, const pl_call *call) {
  settings->windows[settings->window].font = pl_emu_number(call, 0);
}

/* Nobody knows what the metrics become. These differ from any that a host is likely to set, so a
 * host that does not set them again draws wrong text. */
static void lose_metrics(pl_emulator *e, const pl_call *call) {
  (void)call;
  if (!e->model.quirks[PL_QUIRK_FONT_RESETS_METRICS]) return;
  pl_emu_window *window = &e->settings.windows[e->settings.window];
  window->left_margin = window->top_margin = 0;
  window->character_spacing = window->line_spacing = 1;
  window->scroll_row = (uint8_t)window->box.h;
}

static void set_font_metrics(pl_emu_settings *settings, const pl_call *call) {
  pl_emu_window *window = &settings->windows[settings->window];
  window->left_margin = pl_emu_number(call, 0);
  window->top_margin = pl_emu_number(call, 1);
  window->character_spacing = pl_emu_number(call, 2);
  window->line_spacing = pl_emu_number(call, 3);
  window->scroll_row = pl_emu_number(call, 4);
}

static void set_box_space(pl_emu_settings *settings, const pl_call *call) {
  settings->box_space = pl_emu_number(call, 0);
}

const pl_emu_handlers pl_emu_text_handlers = {
    [PL_CMD_CLEAR_SCREEN] = PL_EMU_DRAWS(clear_screen),
    [PL_CMD_GO_HOME] = {.run = go_home},
    [PL_CMD_SET_CURSOR_POSITION] = {.run = set_cursor_position},
    [PL_CMD_SET_CURSOR_COORDINATE] = {.run = set_cursor_coordinate},
    [PL_CMD_GET_STRING_EXTENTS] = {.run = get_string_extents},
    [PL_CMD_INIT_TEXT_WINDOW] = {.set = define_window, .run = open_window},
    [PL_CMD_SET_TEXT_WINDOW] = {.run = set_text_window},
    [PL_CMD_CLEAR_TEXT_WINDOW] = PL_EMU_DRAWS(clear_text_window),
    [PL_CMD_AUTO_SCROLL_ON] = {.set = set_auto_scroll},
    [PL_CMD_AUTO_SCROLL_OFF] = {.set = set_auto_scroll},
    [PL_CMD_SET_FONT] = {.set = set_font, .run = lose_metrics},
    [PL_CMD_SET_FONT_METRICS] = {.set = set_font_metrics},
    [PL_CMD_SET_BOX_SPACE] = {.set = set_box_space},
};
