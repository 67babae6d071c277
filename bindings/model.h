/* Models and calls, for the other bindings. */
#ifndef PL_BINDINGS_MODEL_H
#define PL_BINDINGS_MODEL_H

#include "binding.h"
#include "protocol/call.h"

const pl_model *pl_lua_check_model(lua_State *L, int index);

/* Pushes a copy of the model. */
void pl_lua_push_model(lua_State *L, const pl_model *model);

/* Reads a command's name at `index` and its arguments from there to the top of the stack, and
 * raises unless all is allowed. Runs of bytes borrow strings that it leaves in those slots. */
void pl_lua_check_call(lua_State *L, int index, const pl_model *model, pl_call *call);

/* The model methods that deal in commands. */
int pl_lua_model_encode(lua_State *L);
int pl_lua_model_encode_text(lua_State *L);
int pl_lua_model_decode(lua_State *L);
int pl_lua_model_commands(lua_State *L);

#endif
