/* The two halves of perilune.core.emulator. */
#ifndef PL_BINDINGS_EMULATOR_H
#define PL_BINDINGS_EMULATOR_H

#include "binding.h"
#include "emulator/emulator.h"

/* The emulator that is argument 1. Raises for another type, or for one that was collected. */
pl_emulator *pl_lua_check_emulator(lua_State *L);

/* The methods that report on it. */
int pl_lua_emulator_canvas(lua_State *L);
int pl_lua_emulator_text(lua_State *L);
int pl_lua_emulator_status(lua_State *L);
int pl_lua_emulator_file(lua_State *L);
int pl_lua_emulator_files(lua_State *L);

#endif
