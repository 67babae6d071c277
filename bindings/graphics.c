/* perilune.core.graphics: canvases, built-in fonts and the display's file formats. */
#include "graphics.h"

#include "graphics/device_font.h"
#include "graphics/device_image.h"

/* canvas(w, h, rows?): `rows` is the body of a PBM file. */
static int new_canvas(lua_State *L) {
  int width = pl_lua_check_coordinate(L, 1), height = pl_lua_check_coordinate(L, 2);
  size_t size = 0;
  const uint8_t *rows = lua_isnoneornil(L, 3) ? NULL : pl_lua_check_bytes(L, 3, &size);
  pl_canvas *canvas = pl_lua_new_canvas(L, width, height);
  if (!rows) return 1;
  luaL_argcheck(L, size >= pl_canvas_size(width, height), 3, "too short");
  pl_bitmap pixels = {rows, width, height, 0, canvas->stride * 8};
  pl_canvas_draw(canvas, pixels, 0, 0, PL_BLEND_COPY);
  return 1;
}

static int builtin_font(lua_State *L) {
  pl_font *font = pl_font_builtin(luaL_checkstring(L, 1));
  if (!font) return 0;
  *pl_lua_new_font(L) = font;
  return 1;
}

/* encode_font(font, codepoints, first, inverted) */
static int encode_font(lua_State *L) {
  luaL_checktype(L, 2, LUA_TTABLE);
  uint32_t codepoints[256];
  size_t count = lua_rawlen(L, 2);
  luaL_argcheck(L, count <= PL_COUNT(codepoints), 2, "a font holds at most 256 glyphs");
  int first = pl_lua_check_range(L, 3, 0, 255);
  bool inverted = lua_toboolean(L, 4);
  for (size_t i = 0; i < count; i++) {
    lua_rawgeti(L, 2, (lua_Integer)i + 1);
    codepoints[i] = (uint32_t)pl_lua_check_range(L, -1, 0, 0x10FFFF);
    lua_pop(L, 1);
  }
  pl_buffer file = {0};
  pl_error error;
  pl_font *font = pl_lua_check_font(L, 1);
  bool ok = pl_device_font_encode(font, codepoints, (int)count, first, inverted, &file, &error);
  return pl_lua_push_file(L, ok, &file, &error);
}

/* decode_font(bytes): { width, height, first, last, glyphs = { [code] = canvas } } */
static int decode_font(lua_State *L) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 1, &size);
  pl_device_font font;
  pl_error error;
  if (!pl_device_font_decode(&font, bytes, size, &error)) return pl_lua_push_failure(L, &error);
  lua_newtable(L);
  pl_lua_set_integer(L, "width", font.width);
  pl_lua_set_integer(L, "height", font.height);
  pl_lua_set_integer(L, "first", font.first);
  pl_lua_set_integer(L, "last", font.last);
  lua_newtable(L);
  for (int code = font.first; code <= font.last; code++) {
    pl_lua_push_bitmap(L, pl_device_font_glyph(&font, code));
    lua_rawseti(L, -2, code);
  }
  lua_setfield(L, -2, "glyphs");
  return 1;
}

/* decode_bitmap(bytes): canvas */
static int decode_bitmap(lua_State *L) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 1, &size);
  pl_bitmap bitmap;
  pl_error error;
  if (!pl_bitmap_decode(&bitmap, bytes, size, &error)) return pl_lua_push_failure(L, &error);
  pl_lua_push_bitmap(L, bitmap);
  return 1;
}

/* The first five arguments: canvas, top, bottom, left, right. */
static pl_nine_slice check_nine_slice(lua_State *L) {
  pl_bitmap bitmap = pl_canvas_view(pl_lua_check_canvas(L, 1));
  int sides[4];
  for (int i = 0; i < 4; i++) sides[i] = pl_lua_check_range(L, 2 + i, 0, PL_CANVAS_MAX_SIDE);
  return (pl_nine_slice){bitmap, sides[0], sides[1], sides[2], sides[3]};
}

/* nine_slice(canvas, top, bottom, left, right, w, h) */
static int nine_slice(lua_State *L) {
  pl_nine_slice slice = check_nine_slice(L);
  pl_error error;
  if (!pl_nine_slice_check(&slice, &error)) return luaL_error(L, "%s", error.message);
  int width = pl_lua_check_coordinate(L, 6), height = pl_lua_check_coordinate(L, 7);
  pl_canvas *canvas = pl_lua_new_canvas(L, width, height);
  pl_canvas_nine_slice(canvas, &slice, NULL, pl_canvas_area(canvas));
  return 1;
}

static int encode_nine_slice(lua_State *L) {
  pl_nine_slice slice = check_nine_slice(L);
  pl_buffer file = {0};
  pl_error error;
  return pl_lua_push_file(L, pl_nine_slice_encode(&slice, &file, &error), &file, &error);
}

/* decode_nine_slice(bytes): canvas, { top, bottom, left, right } */
static int decode_nine_slice(lua_State *L) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 1, &size);
  pl_nine_slice slice;
  pl_error error;
  if (!pl_nine_slice_decode(&slice, bytes, size, &error)) return pl_lua_push_failure(L, &error);
  pl_lua_push_bitmap(L, slice.bitmap);
  lua_newtable(L);
  pl_lua_set_integer(L, "top", slice.top);
  pl_lua_set_integer(L, "bottom", slice.bottom);
  pl_lua_set_integer(L, "left", slice.left);
  pl_lua_set_integer(L, "right", slice.right);
  return 2;
}

/* encode_animation(canvas, delay, canvas, delay, ..., big_endian?): on the stack, no canvas can be
 * collected. */
static int encode_animation(lua_State *L) {
  enum { TICK = PL_ANIMATION_TICK / PL_MILLISECOND };
  pl_animation animation = {.count = lua_gettop(L) / 2};
  animation.big_endian = lua_toboolean(L, 2 * animation.count + 1);
  for (int i = 0; i < pl_min(animation.count, PL_ANIMATION_MAX_FRAMES); i++) {
    animation.frames[i].bitmap = pl_canvas_view(pl_lua_check_canvas(L, 2 * i + 1));
    int delay = pl_lua_check_coordinate(L, 2 * i + 2);
    animation.frames[i].ticks = (uint16_t)pl_clamp((delay + TICK / 2) / TICK, 1, UINT16_MAX);
  }
  pl_buffer file = {0};
  pl_error error;
  return pl_lua_push_file(L, pl_animation_encode(&animation, &file, &error), &file, &error);
}

/* decode_animation(bytes): { { canvas, delay }, ... } */
static int decode_animation(lua_State *L) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 1, &size);
  pl_animation animation;
  pl_error error;
  if (!pl_animation_decode(&animation, bytes, size, &error)) return pl_lua_push_failure(L, &error);
  lua_newtable(L);
  for (int i = 0; i < animation.count; i++) {
    lua_newtable(L);
    pl_lua_push_bitmap(L, animation.frames[i].bitmap);
    lua_setfield(L, -2, "canvas");
    pl_time delay = animation.frames[i].ticks * PL_ANIMATION_TICK;
    pl_lua_set_integer(L, "delay", (lua_Integer)(delay / PL_MILLISECOND));
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

PL_MODULE(graphics) {
  static const luaL_Reg functions[] = {{"canvas", new_canvas},
                                       {"builtin_font", builtin_font},
                                       {"nine_slice", nine_slice},
                                       {"encode_font", encode_font},
                                       {"decode_font", decode_font},
                                       {"decode_bitmap", decode_bitmap},
                                       {"encode_nine_slice", encode_nine_slice},
                                       {"decode_nine_slice", decode_nine_slice},
                                       {"encode_animation", encode_animation},
                                       {"decode_animation", decode_animation},
                                       {NULL, NULL}};
  pl_lua_define_font(L);
  pl_lua_enable_fallback_fonts();
  luaL_newlib(L, functions);
  pl_lua_set_integer(L, "max_side", PL_CANVAS_MAX_SIDE);
  lua_newtable(L);
  for (size_t i = 0; pl_font_builtin_name(i); i++) {
    lua_pushstring(L, pl_font_builtin_name(i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "builtin_fonts");
  return 1;
}
