/* perilune.core.qr: QR codes. It is a library of its own so that other apps do not load
 * libqrencode. */
#include "graphics.h"

#include "graphics/qr.h"

static const char TYPE[] = "perilune.qr";

static int close_code(lua_State *L) {
  pl_canvas_free(luaL_checkudata(L, 1, TYPE));
  return 0;
}

/* encode(text) -> canvas | nil, message */
static int encode(lua_State *L) {
  pl_text text = pl_lua_check_text(L, 1);
  /* Lua owns the canvas that is made in C, so that an error while copying it leaks nothing. */
  pl_canvas *code = pl_lua_new(L, TYPE, sizeof *code, 0);
  lua_toclose(L, -1);
  pl_error error;
  if (!pl_qr_encode(code, text, &error)) return pl_lua_push_failure(L, &error);
  pl_lua_push_canvas(L, code);
  return 1;
}

PL_MODULE(qr) {
  static const luaL_Reg methods[] = {{"__close", close_code}, {"__gc", close_code}, {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);
  luaL_newlib(L, ((const luaL_Reg[]){{"encode", encode}, {NULL, NULL}}));
  return 1;
}
