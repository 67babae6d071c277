/* The canvas as a Lua value. Its pixels follow it in the same userdata, so the collector knows
 * their size and there is nothing to close. */
#include "graphics.h"

#include "graphics/device_image.h"
#include "graphics/shapes.h"

#include <math.h>
#include <string.h>

static const char TYPE[] = "perilune.canvas";

pl_canvas *pl_lua_check_canvas(lua_State *L, int index) {
  return luaL_checkudata(L, index, TYPE);
}

pl_canvas *pl_lua_opt_canvas(lua_State *L, int index) {
  return luaL_opt(L, pl_lua_check_canvas, index, NULL);
}

int pl_lua_check_coordinate(lua_State *L, int index) {
  lua_Number value = luaL_checknumber(L, index);
  luaL_argcheck(L, !isnan(value), index, "must be a number, got NaN");
  if (value < -PL_FAR) return -PL_FAR;
  if (value > PL_FAR) return PL_FAR;
  return (int)floor(value);
}

pl_rect pl_lua_check_rect(lua_State *L, int index) {
  int values[4];
  for (int i = 0; i < 4; i++) values[i] = pl_lua_check_coordinate(L, index + i);
  return (pl_rect){values[0], values[1], values[2], values[3]};
}

static bool opt_on(lua_State *L, int index) {
  if (lua_isnoneornil(L, index)) return true;
  luaL_checktype(L, index, LUA_TBOOLEAN); /* 0 would otherwise mean ink */
  return lua_toboolean(L, index);
}

static int size(lua_State *L) {
  const pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  lua_pushinteger(L, canvas->width);
  lua_pushinteger(L, canvas->height);
  return 2;
}

static int get(lua_State *L) {
  const pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  lua_pushboolean(L, pl_canvas_get(canvas, x, y));
  return 1;
}

static int set(lua_State *L) {
  pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  pl_canvas_set(canvas, x, y, opt_on(L, 4));
  return 0;
}

static int fill(lua_State *L) {
  pl_canvas_fill(pl_lua_check_canvas(L, 1), pl_lua_check_rect(L, 2), opt_on(L, 6));
  return 0;
}

static int invert(lua_State *L) {
  pl_canvas_invert(pl_lua_check_canvas(L, 1), pl_lua_check_rect(L, 2));
  return 0;
}

static int rectangle(lua_State *L) {
  pl_canvas_rectangle(pl_lua_check_canvas(L, 1), pl_lua_check_rect(L, 2), opt_on(L, 6));
  return 0;
}

static int line(lua_State *L) {
  pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  int x1 = pl_lua_check_coordinate(L, 2), y1 = pl_lua_check_coordinate(L, 3);
  int x2 = pl_lua_check_coordinate(L, 4), y2 = pl_lua_check_coordinate(L, 5);
  pl_canvas_line(canvas, x1, y1, x2, y2, opt_on(L, 6));
  return 0;
}

static int rounded(lua_State *L) {
  pl_canvas_rounded(pl_lua_check_canvas(L, 1), pl_lua_check_rect(L, 2),
                    pl_lua_check_coordinate(L, 6), opt_on(L, 7), lua_toboolean(L, 8));
  return 0;
}

/* The arguments are x, y, one or two radii, on, filled. */
static int draw_ellipse(lua_State *L, int last_radius) {
  pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  int rx = pl_lua_check_coordinate(L, 4), ry = pl_lua_check_coordinate(L, last_radius);
  pl_canvas_ellipse(canvas, x, y, rx, ry, opt_on(L, last_radius + 1),
                    lua_toboolean(L, last_radius + 2));
  return 0;
}

static int circle(lua_State *L) {
  return draw_ellipse(L, 4);
}

static int ellipse(lua_State *L) {
  return draw_ellipse(L, 5);
}

/* A canvas drawn on itself would read pixels that it has just written. */
static pl_bitmap view_apart(lua_State *L, const pl_canvas *source, const pl_canvas *target) {
  return pl_canvas_view(source == target ? pl_lua_push_canvas(L, source) : source);
}

static int blit(lua_State *L) {
  pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  const pl_canvas *source = pl_lua_check_canvas(L, 2), *mask = pl_lua_opt_canvas(L, 5);
  int x = pl_lua_check_coordinate(L, 3), y = pl_lua_check_coordinate(L, 4);
  pl_bitmap pixels = view_apart(L, source, canvas);
  if (mask)
    pl_canvas_draw_masked(canvas, pixels, view_apart(L, mask, canvas), x, y);
  else
    pl_canvas_draw(canvas, pixels, x, y, PL_BLEND_COPY);
  return 0;
}

static int text(lua_State *L) {
  pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  int x = pl_lua_check_coordinate(L, 2), y = pl_lua_check_coordinate(L, 3);
  pl_text words = pl_lua_check_text(L, 5);
  pl_canvas_text(canvas, x, y, pl_lua_check_font(L, 4), words,
                 opt_on(L, 6) ? PL_BLEND_COPY : PL_BLEND_INVERTED);
  return 0;
}

static int copy(lua_State *L) {
  pl_lua_push_canvas(L, pl_lua_check_canvas(L, 1));
  return 1;
}

static int crop(lua_State *L) {
  pl_bitmap source = pl_canvas_view(pl_lua_check_canvas(L, 1));
  pl_rect area = pl_lua_check_rect(L, 2);
  pl_canvas_draw(pl_lua_new_canvas(L, area.w, area.h), source, -area.x, -area.y, PL_BLEND_COPY);
  return 1;
}

static int scaled(lua_State *L) {
  const pl_canvas *source = pl_lua_check_canvas(L, 1);
  int factor = pl_lua_check_range(L, 2, 1, PL_CANVAS_MAX_SIDE);
  pl_canvas *result = pl_lua_new_canvas(L, source->width * factor, source->height * factor);
  for (int y = 0; y < source->height; y++)
    for (int x = 0; x < source->width; x++)
      if (pl_canvas_get(source, x, y))
        pl_canvas_fill(result, (pl_rect){x * factor, y * factor, factor, factor}, true);
  return 1;
}

static int equals(lua_State *L) {
  const pl_canvas *a = luaL_testudata(L, 1, TYPE), *b = luaL_testudata(L, 2, TYPE);
  lua_pushboolean(L, a && b && pl_canvas_equal(a, b));
  return 1;
}

static int pbm(lua_State *L) {
  const pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  lua_pushfstring(L, "P4\n%d %d\n", canvas->width, canvas->height);
  lua_pushlstring(L, (const char *)canvas->bits, pl_canvas_size(canvas->width, canvas->height));
  lua_concat(L, 2);
  return 1;
}

static int bitmap(lua_State *L) {
  pl_buffer file = {0};
  pl_error error;
  bool ok = pl_bitmap_encode(pl_canvas_view(pl_lua_check_canvas(L, 1)), &file, &error);
  return pl_lua_push_file(L, ok, &file, &error);
}

static int art(lua_State *L) {
  const pl_canvas *canvas = pl_lua_check_canvas(L, 1);
  luaL_Buffer rows;
  luaL_buffinit(L, &rows);
  for (int y = 0; y < canvas->height; y++) {
    if (y > 0) luaL_addchar(&rows, '\n');
    for (int x = 0; x < canvas->width; x++)
      luaL_addchar(&rows, pl_canvas_get(canvas, x, y) ? '#' : '.');
  }
  luaL_pushresult(&rows);
  return 1;
}

pl_canvas *pl_lua_new_canvas(lua_State *L, int width, int height) {
  static const luaL_Reg methods[] = {
      {"size", size},       {"get", get},         {"set", set},
      {"fill", fill},       {"invert", invert},   {"rectangle", rectangle},
      {"line", line},       {"rounded", rounded}, {"circle", circle},
      {"ellipse", ellipse}, {"blit", blit},       {"text", text},
      {"copy", copy},       {"crop", crop},       {"scaled", scaled},
      {"pbm", pbm},         {"bitmap", bitmap},   {"art", art},
      {"__eq", equals},     {NULL, NULL}};
  if (pl_min(width, height) < 0 || pl_max(width, height) > PL_CANVAS_MAX_SIDE)
    luaL_error(L, "a canvas's sides must be 0 to %d, got %dx%d", PL_CANVAS_MAX_SIDE, width, height);
  pl_lua_define_type(L, TYPE, methods);
  pl_canvas *canvas = pl_lua_new(L, TYPE, sizeof *canvas + pl_canvas_size(width, height), 0);
  *canvas = pl_canvas_over((uint8_t *)(canvas + 1), width, height);
  return canvas;
}

pl_canvas *pl_lua_push_canvas(lua_State *L, const pl_canvas *source) {
  pl_canvas *canvas = pl_lua_new_canvas(L, source->width, source->height);
  size_t bytes = pl_canvas_size(canvas->width, canvas->height);
  if (source->bits) memcpy(canvas->bits, source->bits, bytes);
  return canvas;
}

pl_canvas *pl_lua_push_bitmap(lua_State *L, pl_bitmap source) {
  pl_canvas *canvas = pl_lua_new_canvas(L, source.width, source.height);
  pl_canvas_draw(canvas, source, 0, 0, PL_BLEND_COPY);
  return canvas;
}
