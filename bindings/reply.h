/* What a display says, as Lua values. */
#ifndef PL_BINDINGS_REPLY_H
#define PL_BINDINGS_REPLY_H

#include "binding.h"
#include "protocol/input.h"

/* Pushes the event's name and its table. */
void pl_lua_push_event(lua_State *L, const pl_event *event, const pl_model *model);

/* directory(model, reply) -> { { kind, id, size } }, without the unused entries */
int pl_lua_read_directory(lua_State *L);

#endif
