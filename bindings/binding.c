#include "binding.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void pl_lua_define_type(lua_State *L, const char *name, const luaL_Reg *methods) {
  if (luaL_newmetatable(L, name)) {
    pl_lua_set_string(L, "__metatable", name);
    lua_newtable(L);
    lua_pushvalue(L, -1);
    lua_setfield(L, -3, "__index");
    for (; methods->name; methods++) {
      lua_pushcfunction(L, methods->func);
      lua_setfield(L, strncmp(methods->name, "__", 2) == 0 ? -3 : -2, methods->name);
    }
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
}

void *pl_lua_new(lua_State *L, const char *type, size_t size, int user_values) {
  void *object = memset(lua_newuserdatauv(L, size, user_values), 0, size);
  luaL_setmetatable(L, type);
  return object;
}

static int push_bytes(lua_State *L) {
  const pl_buffer *buffer = lua_touserdata(L, 1);
  if (buffer->failed) return luaL_error(L, "not enough memory");
  lua_pushlstring(L, (const char *)buffer->bytes, buffer->size);
  return 1;
}

void pl_lua_push_buffer(lua_State *L, pl_buffer *buffer) {
  /* Protected, so that the buffer is freed even when Lua has no memory for the string. */
  lua_pushcfunction(L, push_bytes);
  lua_pushlightuserdata(L, buffer);
  int status = lua_pcall(L, 1, 1, 0);
  pl_buffer_free(buffer);
  if (status != LUA_OK) lua_error(L);
}

int pl_lua_push_failure(lua_State *L, const pl_error *error) {
  luaL_pushfail(L);
  lua_pushstring(L, error->message);
  return 2;
}

int pl_lua_check_range(lua_State *L, int index, int lowest, int highest) {
  lua_Integer value = luaL_checkinteger(L, index);
  if (value < lowest || value > highest)
    luaL_argerror(L, index, lua_pushfstring(L, "must be %d to %d, got %I", lowest, highest, value));
  return (int)value;
}

pl_text pl_lua_check_text(lua_State *L, int index) {
  pl_text text;
  text.bytes = luaL_checklstring(L, index, &text.size);
  return text;
}

const uint8_t *pl_lua_check_bytes(lua_State *L, int index, size_t *size) {
  luaL_checktype(L, index, LUA_TSTRING);
  return (const uint8_t *)lua_tolstring(L, index, size);
}

void pl_lua_push_key(lua_State *L, uint64_t key) {
  char digits[17];
  snprintf(digits, sizeof digits, "%016" PRIx64, key);
  lua_pushstring(L, digits);
}

void pl_lua_set_integer(lua_State *L, const char *key, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_setfield(L, -2, key);
}

void pl_lua_set_string(lua_State *L, const char *key, const char *value) {
  lua_pushstring(L, value);
  lua_setfield(L, -2, key);
}

void pl_lua_set_boolean(lua_State *L, const char *key, bool value) {
  lua_pushboolean(L, value);
  lua_setfield(L, -2, key);
}
