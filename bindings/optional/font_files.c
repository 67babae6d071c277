/* perilune.core.font_files: reads the world's font files. It is a library of its own so that an app
 * with only images does not load FreeType. */
#include "graphics.h"

/* load_font(bytes, size?) */
static int load_font(lua_State *L) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 1, &size);
  lua_Number pixels = luaL_optnumber(L, 2, 16);
  if (!(pixels >= 1 && pixels <= PL_FONT_MAX_SIDE))
    return luaL_error(L, "a font's size must be 1 to %d pixels", PL_FONT_MAX_SIDE);
  pl_error error;
  pl_font **font = pl_lua_new_font(L);
  *font = pl_font_load(bytes, size, (int)(pixels + 0.5), &error);
  if (!*font) return pl_lua_push_failure(L, &error);
  /* The collector cannot see the font's copy of the file, and would let old ones pile up. */
  if (lua_gc(L, LUA_GCISRUNNING) == 1) lua_gc(L, LUA_GCSTEP, (int)(size / 1024));
  return 1;
}

pl_font *pl_lua_open_system_font(const char *file) {
  return pl_font_open_system(file);
}

PL_MODULE(font_files) {
  luaL_newlib(L, ((const luaL_Reg[]){{"load_font", load_font}, {NULL, NULL}}));
  return 1;
}
