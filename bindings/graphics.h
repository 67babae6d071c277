/* Canvases and fonts as Lua values, for any binding that takes or gives one. */
#ifndef PL_BINDINGS_GRAPHICS_H
#define PL_BINDINGS_GRAPHICS_H

#include "binding.h"
#include "graphics/font.h"

/* The canvas argument at `index`, valid while that value is reachable. Raises for another type.
 * Its pixels belong to Lua: never free it, and lift any clip that you set. */
pl_canvas *pl_lua_check_canvas(lua_State *L, int index);

/* As above, but NULL for nil or no argument. */
pl_canvas *pl_lua_opt_canvas(lua_State *L, int index);

/* Pushes a blank canvas. Raises for a side outside 0 to PL_CANVAS_MAX_SIDE. */
pl_canvas *pl_lua_new_canvas(lua_State *L, int width, int height);

/* Push a new canvas holding a copy of the pixels. */
pl_canvas *pl_lua_push_canvas(lua_State *L, const pl_canvas *source);
pl_canvas *pl_lua_push_bitmap(lua_State *L, pl_bitmap source);

/* The font argument at `index`. Raises for another type. To keep it, use pl_font_retain. */
pl_font *pl_lua_check_font(lua_State *L, int index);

/* Pushes an empty font value. Store a reference in it, which the value then owns. */
pl_font **pl_lua_new_font(lua_State *L);

/* Defines the font type. perilune.so does so first, since only its methods use fallback fonts. */
void pl_lua_define_font(lua_State *L);

/* Lets text use fallback fonts. font_files.so exports the second function, which opens them. */
void pl_lua_enable_fallback_fonts(void);
PL_EXPORT pl_font *pl_lua_open_system_font(const char *file);

/* The number at `index`, rounded down and brought within PL_FAR of zero. */
int pl_lua_check_coordinate(lua_State *L, int index);

/* The four arguments x, y, w, h from `index` on. */
pl_rect pl_lua_check_rect(lua_State *L, int index);

/* Pushes what an encoder gave, the file or else nil and the message, and frees the buffer. */
static inline int pl_lua_push_file(lua_State *L, bool ok, pl_buffer *file, const pl_error *error) {
  if (ok) pl_lua_push_buffer(L, file);
  pl_buffer_free(file);
  return ok ? 1 : pl_lua_push_failure(L, error);
}

#endif
