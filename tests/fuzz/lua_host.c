/* Makes a fuzzer of a parser that is written in Lua. The executable NAME_fuzz gives each input to
 * the function that tests/fuzz/NAME_fuzz.lua returns, and a line hook tells libFuzzer what it
 * reached. */
#include <errno.h>
#include <lauxlib.h>
#include <lualib.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const char START[] = "package.path = 'lua/?.lua;lua/?/init.lua;' .. package.path\n"
                            "package.cpath = 'build/lib/?.so;' .. package.cpath\n"
                            "return dofile('tests/fuzz/' .. ... .. '.lua')\n";

__attribute__((used, section("__libfuzzer_extra_counters"))) static uint8_t lines_reached[4093];

static void count_line(lua_State *L, lua_Debug *where) {
  lua_getinfo(L, "S", where);
  /* The length of its name is enough to tell one file from another. */
  size_t place = where->srclen * 251 + (size_t)where->currentline;
  lines_reached[place % sizeof lines_reached]++;
}

static void insist(lua_State *L, int status) {
  if (status == LUA_OK) return;
  (void)fprintf(stderr, "%s\n", lua_tostring(L, -1));
  abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static lua_State *L;
  if (!L) {
    L = luaL_newstate();
    luaL_openlibs(L);
    insist(L, luaL_loadstring(L, START));
    lua_pushstring(L, program_invocation_short_name);
    insist(L, lua_pcall(L, 1, 1, 0));
    lua_sethook(L, count_line, LUA_MASKLINE, 0);
  }
  lua_pushvalue(L, -1);
  lua_pushlstring(L, (const char *)bytes, size);
  insist(L, lua_pcall(L, 1, 0, 0));
  return 0;
}
