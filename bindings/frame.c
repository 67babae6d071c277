/* perilune.core.frame: lua/perilune/render/frame.lua describes it. */
#include "frame.h"

#include "graphics.h"
#include "model.h"
#include "render/frame_text.h"
#include "render/rotation.h"

#include <limits.h>
#include <string.h>

static const char TYPE[] = "perilune.frame";
static const char ASSET_CACHE[] = "perilune.frame.assets";

pl_frame *pl_lua_turned_frame(lua_State *L, int index) {
  index = lua_absindex(L, index);
  pl_frame *frame = luaL_testudata(L, index, TYPE);
  if (!frame || frame->turns == 0) return frame;
  pl_frame *turned = pl_lua_new(L, TYPE, sizeof *turned, 0);
  pl_frame_turn(turned, frame);
  lua_replace(L, index);
  return turned;
}

static pl_frame *check_frame(lua_State *L) {
  return luaL_checkudata(L, 1, TYPE);
}

static pl_frame *check_frame_with(lua_State *L, pl_feature kind, const char *method) {
  pl_frame *frame = check_frame(L);
  if (!pl_model_has(&frame->model, kind))
    luaL_error(L, "%s is for %s displays, and the %s is not one", method,
               kind == PL_GRAPHIC ? "graphic" : "character", frame->model.name);
  return frame;
}

static bool opt_on(lua_State *L, int index) {
  return lua_isnoneornil(L, index) || lua_toboolean(L, index);
}

static int clip(lua_State *L) {
  pl_canvas *canvas = &check_frame(L)->canvas;
  pl_canvas_clip(canvas, lua_isnoneornil(L, 2) ? pl_canvas_area(canvas) : pl_lua_check_rect(L, 2));
  return 0;
}

static int fill(lua_State *L) {
  pl_frame *frame = check_frame_with(L, PL_GRAPHIC, "fill");
  pl_frame_fill(frame, pl_lua_check_rect(L, 2), opt_on(L, 6));
  return 0;
}

static int rectangle(lua_State *L) {
  pl_frame *frame = check_frame_with(L, PL_GRAPHIC, "rectangle");
  pl_rect area = pl_lua_check_rect(L, 2);
  for (int side = 0; side < 4 && !pl_rect_is_empty(area); side++)
    pl_frame_fill(frame, pl_rect_side(area, side), opt_on(L, 6));
  return 0;
}

static int text(lua_State *L) {
  pl_frame *frame = check_frame(L);
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  pl_text line = pl_lua_check_text(L, 5);
  if (pl_frame_is_graphic(frame))
    pl_frame_text(frame, x, y, pl_lua_check_font(L, 4), line, lua_toboolean(L, 6));
  else
    pl_frame_write(frame, x, y, line);
  return 0;
}

static int image(lua_State *L) {
  pl_frame *frame = check_frame_with(L, PL_GRAPHIC, "image");
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  const pl_canvas *pixels = pl_lua_check_canvas(L, 4);
  pl_image_style style = {0};
  if (!lua_isnoneornil(L, 5)) {
    luaL_checktype(L, 5, LUA_TTABLE);
    lua_getfield(L, 5, "inverted");
    lua_getfield(L, 5, "stored");
    lua_getfield(L, 5, "mask");
    style = (pl_image_style){NULL, lua_toboolean(L, -3), lua_toboolean(L, -2)};
    lua_replace(L, 5);
    if (lua_toboolean(L, 5)) style.mask = pl_lua_check_canvas(L, 5);
  }
  pl_frame_image(frame, x, y, pixels, style);
  return 0;
}

static int scrolls(lua_State *L) {
  pl_frame *frame = check_frame(L);
  pl_frame_scrolls(frame, pl_lua_check_rect(L, 2));
  return 0;
}

static int glyph(lua_State *L) {
  pl_frame *frame = check_frame_with(L, PL_CHARACTER, "glyph");
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  pl_dots dots;
  size_t size;
  const char *rows = luaL_checklstring(L, 4, &size);
  luaL_argcheck(L, size == sizeof dots.rows, 4, "a glyph is 8 bytes, one for each row");
  memcpy(dots.rows, rows, size);
  pl_text spelling = pl_lua_check_text(L, 5);
  pl_character fallback;
  luaL_argcheck(L, pl_text_next(&spelling, &fallback), 5, "the fallback must be a character");
  int priority = lua_isnoneornil(L, 6) ? 0 : pl_lua_check_coordinate(L, 6);
  pl_frame_put(frame, x, y, pl_cell_of_dots(&frame->model, dots, fallback.codepoint, priority));
  return 0;
}

static int cursor(lua_State *L) {
  static const char *const names[] = {"underline", "block", NULL};
  static const pl_cursor_style styles[] = {PL_CURSOR_UNDERLINE, PL_CURSOR_BLOCK};
  pl_frame *frame = check_frame_with(L, PL_CHARACTER, "cursor");
  if (lua_isnoneornil(L, 2)) {
    frame->cursor = (pl_cursor){0};
    return 0;
  }
  int x = pl_lua_check_coordinate(L, 2);
  int y = pl_lua_check_coordinate(L, 3);
  pl_frame_set_cursor(frame, x, y, styles[luaL_checkoption(L, 4, "underline", names)]);
  return 0;
}

static int output(lua_State *L) {
  pl_frame *frame = check_frame(L);
  int number = pl_lua_check_range(L, 2, 1, INT_MAX);
  pl_outputs_set_output(&frame->outputs, &frame->model, number, lua_toboolean(L, 3));
  return 0;
}

static int led(lua_State *L) {
  pl_frame *frame = check_frame(L);
  int number = pl_lua_check_range(L, 2, 1, INT_MAX);
  int color = luaL_checkoption(L, 3, NULL, pl_led_color_names);
  pl_outputs_set_led(&frame->outputs, &frame->model, number, color);
  return 0;
}

static int backlight(lua_State *L) {
  pl_frame *frame = check_frame(L);
  pl_outputs_set_backlight(&frame->outputs, pl_lua_check_range(L, 2, 0, 255));
  return 0;
}

static int backlight_color(lua_State *L) {
  pl_frame *frame = check_frame(L);
  int32_t rgb = 0;
  for (int index = 2; index <= 4; index++) rgb = rgb << 8 | pl_lua_check_range(L, index, 0, 255);
  pl_outputs_set_color(&frame->outputs, &frame->model, rgb);
  return 0;
}

static int canvas(lua_State *L) {
  const pl_frame *frame = check_frame(L);
  const pl_model *model = &frame->model;
  if (pl_frame_is_graphic(frame)) {
    pl_lua_push_bitmap(L, pl_canvas_view(&frame->canvas));
    return 1;
  }
  bool block_lit = lua_toboolean(L, 2);
  pl_canvas *dots =
      pl_lua_new_canvas(L, model->width * PL_CELL_WIDTH, model->height * PL_CELL_HEIGHT);
  pl_cells_draw(frame->cells, model, dots);
  pl_cursor_draw(frame->cursor, model, block_lit, dots);
  return 1;
}

static void set_characters(lua_State *L, const pl_asset *page) {
  uint32_t codepoints[PL_FONT_CODES];
  int last = pl_asset_characters(page, codepoints);
  lua_createtable(L, 0, last);
  for (int code = 0; code <= last; code++) {
    if (!codepoints[code]) continue;
    lua_pushinteger(L, code);
    lua_rawseti(L, -2, codepoints[code]);
  }
  lua_setfield(L, -2, "characters");
}

void pl_lua_push_asset(lua_State *L, pl_asset asset) {
  lua_getfield(L, LUA_REGISTRYINDEX, ASSET_CACHE);
  if (lua_rawgeti(L, -1, (lua_Integer)asset.key) == LUA_TNIL) {
    pl_buffer file = {0};
    if (pl_asset_encode(&asset, &file, NULL)) {
      pl_lua_push_buffer(L, &file);
      lua_newtable(L);
      lua_replace(L, -3);
      lua_setfield(L, -2, "bytes");
      pl_lua_set_string(L, "kind", asset.font ? "font" : "bitmap");
      pl_lua_push_key(L, asset.key);
      lua_setfield(L, -2, "key");
      if (asset.font) set_characters(L, &asset);
      lua_pushvalue(L, -1);
      lua_rawseti(L, -3, (lua_Integer)asset.key);
    }
    pl_buffer_free(&file);
  }
  lua_remove(L, -2);
}

static int assets(lua_State *L) {
  enum { LIST = 2, ASSETS };
  pl_buffer found = {0};
  check_frame(L);
  pl_frame_assets(pl_lua_turned_frame(L, 1), &found);
  lua_settop(L, 1);
  pl_lua_push_buffer(L, &found); /* as a string, so that an error below leaks nothing */
  lua_newtable(L);
  for (size_t at = 0; at < lua_rawlen(L, LIST); at += sizeof(pl_asset)) {
    pl_asset asset;
    memcpy(&asset, lua_tostring(L, LIST) + at, sizeof asset);
    pl_lua_push_asset(L, asset);
    lua_rawseti(L, ASSETS, (lua_Integer)lua_rawlen(L, ASSETS) + 1);
  }
  return 1;
}

static int key(lua_State *L) {
  pl_lua_push_key(L, pl_frame_key(check_frame(L)));
  return 1;
}

static int text_shown(lua_State *L) {
  pl_buffer transcript = {0};
  pl_frame_transcribe(check_frame(L), &transcript);
  pl_lua_push_buffer(L, &transcript);
  return 1;
}

static int collect(lua_State *L) {
  pl_frame_free(check_frame(L));
  return 0;
}

/* new(model, quarter_turns?) */
static int new_frame(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  int most_turns = pl_model_has(model, PL_GRAPHIC) ? 3 : 0;
  int turns = lua_isnoneornil(L, 2) ? 0 : pl_lua_check_range(L, 2, 0, most_turns);
  pl_frame_init(pl_lua_new(L, TYPE, sizeof(pl_frame), 0), model, turns);
  return 1;
}

static int turned(lua_State *L) {
  check_frame(L);
  lua_settop(L, 1);
  pl_lua_turned_frame(L, 1);
  return 1;
}

/* turn(canvas, quarter_turns) */
static int turn_canvas(lua_State *L) {
  const pl_canvas *upright = pl_lua_check_canvas(L, 1);
  int turns = pl_lua_check_range(L, 2, 0, 3);
  pl_rect size = pl_turn_rect(pl_canvas_area(upright), upright->width, upright->height, turns);
  pl_turn_onto(pl_lua_new_canvas(L, size.w, size.h), pl_canvas_view(upright), turns);
  return 1;
}

static int blank(lua_State *L) {
  const pl_frame *frame = check_frame(L);
  pl_frame *empty = pl_lua_new(L, TYPE, sizeof *empty, 0);
  pl_frame_init(empty, &frame->model, frame->turns);
  empty->outputs = frame->outputs;
  return 1;
}

PL_MODULE(frame) {
  static const luaL_Reg methods[] = {
      {"clip", clip},
      {"fill", fill},
      {"rectangle", rectangle},
      {"text", text},
      {"image", image},
      {"scrolls", scrolls},
      {"glyph", glyph},
      {"cursor", cursor},
      {"output", output},
      {"led", led},
      {"backlight", backlight},
      {"backlight_color", backlight_color},
      {"blank", blank},
      {"turned", turned},
      {"canvas", canvas},
      {"assets", assets},
      {"key", key},
      {"text_shown", text_shown},
      {"__gc", collect},
      {NULL, NULL},
  };
  static const luaL_Reg functions[] = {{"new", new_frame}, {"turn", turn_canvas}, {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);

  lua_newtable(L);
  lua_newtable(L);
  pl_lua_set_string(L, "__mode", "v");
  lua_setmetatable(L, -2);
  lua_setfield(L, LUA_REGISTRYINDEX, ASSET_CACHE);

  luaL_newlib(L, functions);
  return 1;
}
