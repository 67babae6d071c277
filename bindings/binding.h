/* What the bindings share. */
#ifndef PL_BINDING_H
#define PL_BINDING_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/text.h"

#include <lauxlib.h>
#include <lua.h>

/* Declares and begins the opener of the module `perilune.core.NAME`. */
#define PL_EXPORT __attribute__((visibility("default")))
#define PL_MODULE(name)                                                                            \
  PL_EXPORT int luaopen_perilune_core_##name(lua_State *L);                                        \
  int luaopen_perilune_core_##name(lua_State *L)

/* Registers the userdata type `name`, once. Entries of `methods` that begin with "__" go in the
 * metatable and the rest are methods. Lua cannot reach the metatable, and so not __gc either. */
void pl_lua_define_type(lua_State *L, const char *name, const luaL_Reg *methods);

/* Pushes a zeroed userdata of a type defined above. */
void *pl_lua_new(lua_State *L, const char *type, size_t size, int user_values);

/* Pushes the buffer's bytes as a string and frees it; raises if the buffer ran out of memory. */
void pl_lua_push_buffer(lua_State *L, pl_buffer *buffer);

/* Pushes nil and the message, and returns 2. */
int pl_lua_push_failure(lua_State *L, const pl_error *error);

/* The integer argument at `index`; raises unless it is from `lowest` to `highest`. */
int pl_lua_check_range(lua_State *L, int index, int lowest, int highest);

/* The string argument at `index`. Text may be given as a number, and bytes may not. */
pl_text pl_lua_check_text(lua_State *L, int index);
const uint8_t *pl_lua_check_bytes(lua_State *L, int index, size_t *size);

/* Pushes a hash as sixteen hexadecimal digits. */
void pl_lua_push_key(lua_State *L, uint64_t key);

/* Set a field of the table on top of the stack. */
void pl_lua_set_integer(lua_State *L, const char *key, lua_Integer value);
void pl_lua_set_string(lua_State *L, const char *key, const char *value);
void pl_lua_set_boolean(lua_State *L, const char *key, bool value);

#endif
