/* Feeds the manifest's parser, which is Lua: a line hook tells libFuzzer what it reached. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Each input is also tried under a true checksum, which mutation alone would never get past. */
static const char CHECK[] = "package.path = 'lua/?.lua'\n"
                            "local manifest = require 'perilune.storage.manifest'\n"
                            "local reasons = { foreign = true, torn = true, newer = true }\n"
                            "local function check(bytes)\n"
                            "  local contents, reason = manifest.decode(bytes)\n"
                            "  if not contents then return assert(reasons[reason]) end\n"
                            "  local again = manifest.encode(contents)\n"
                            "  assert(manifest.could_have_size(#again))\n"
                            "  assert(manifest.encode(assert(manifest.decode(again))) == again)\n"
                            "end\n"
                            "return function(bytes)\n"
                            "  check(bytes)\n"
                            "  check(bytes .. string.pack('<i8', manifest.checksum(bytes)))\n"
                            "end\n";

__attribute__((used, section("__libfuzzer_extra_counters"))) static uint8_t lines_reached[256];

static void count_line(lua_State *L, lua_Debug *where) {
  (void)L;
  lines_reached[(size_t)where->currentline % sizeof lines_reached]++;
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
    insist(L, luaL_dostring(L, CHECK));
    lua_sethook(L, count_line, LUA_MASKLINE, 0);
  }
  lua_pushvalue(L, -1);
  lua_pushlstring(L, (const char *)bytes, size);
  insist(L, lua_pcall(L, 1, 0, 0));
  return 0;
}
