/* Frames and assets as Lua values, for the planner's binding. */
#ifndef PL_BINDINGS_FRAME_H
#define PL_BINDINGS_FRAME_H

#include "binding.h"
#include "render/frame.h"

/* The frame at `index` as the display must show it, or NULL for any other value. A rotated frame is
 * replaced on the stack by its turned copy. */
pl_frame *pl_lua_turned_frame(lua_State *L, int index);

/* Pushes a perilune.Asset: the same table for the same content, as long as anyone keeps it.
 * Pushes nil if the display's format cannot hold the asset. */
void pl_lua_push_asset(lua_State *L, pl_asset asset);

#endif
