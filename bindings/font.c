/* A font as a Lua value. */
#include "graphics.h"

static const char TYPE[] = "perilune.font";

pl_font *pl_lua_check_font(lua_State *L, int index) {
  pl_font **font = luaL_checkudata(L, index, TYPE);
  luaL_argcheck(L, *font, index, "the font has been collected");
  return *font;
}

static int collect(lua_State *L) {
  pl_font **font = luaL_checkudata(L, 1, TYPE);
  pl_font_release(*font);
  *font = NULL;
  return 0;
}

static int height(lua_State *L) {
  lua_pushinteger(L, pl_font_height(pl_lua_check_font(L, 1)));
  return 1;
}

static int ascent(lua_State *L) {
  lua_pushinteger(L, pl_font_ascent(pl_lua_check_font(L, 1)));
  return 1;
}

static int measure(lua_State *L) {
  pl_text text = pl_lua_check_text(L, 2);
  lua_pushinteger(L, pl_font_measure(pl_lua_check_font(L, 1), text));
  return 1;
}

static int has(lua_State *L) {
  lua_pushboolean(L, pl_font_has(pl_lua_check_font(L, 1), pl_lua_check_range(L, 2, 0, INT32_MAX)));
  return 1;
}

static int key(lua_State *L) {
  pl_lua_push_key(L, pl_font_key(pl_lua_check_font(L, 1)));
  return 1;
}

void pl_lua_define_font(lua_State *L) {
  static const luaL_Reg methods[] = {{"height", height}, {"ascent", ascent}, {"measure", measure},
                                     {"has", has},       {"key", key},       {"__gc", collect},
                                     {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);
}

pl_font **pl_lua_new_font(lua_State *L) {
  pl_lua_define_font(L);
  return pl_lua_new(L, TYPE, sizeof(pl_font *), 0);
}
