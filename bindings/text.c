/* perilune.core.text: any bytes, read as the characters a person would see. */
#include "base/text.h"
#include "binding.h"

#include <utf8proc.h>

enum { LONGEST_CHARACTER = 4 * (1 + PL_MOST_MARKS) };

/* Controls other than the line feed would act on a terminal, so they become visible instead. */
static uint32_t printable(uint32_t codepoint) {
  if (codepoint == '\t') return ' ';
  if (codepoint == '\n' || codepoint == '\r' || codepoint == 0x2028 || codepoint == 0x2029)
    return '\n';
  if (utf8proc_category((int32_t)codepoint) == UTF8PROC_CATEGORY_CC) return PL_REPLACEMENT;
  return codepoint;
}

static size_t encode(const pl_character *character, char bytes[LONGEST_CHARACTER]) {
  uint8_t *end = (uint8_t *)bytes;
  end += utf8proc_encode_char((int32_t)printable(character->codepoint), end);
  for (int i = 0; i < PL_MOST_MARKS && character->marks[i]; i++)
    end += utf8proc_encode_char((int32_t)character->marks[i], end);
  return (size_t)(end - (uint8_t *)bytes);
}

/* clean(s): valid, composed UTF-8 with no invisible character and no control but "\n". */
static int clean(lua_State *L) {
  pl_text text = pl_lua_check_text(L, 1);
  luaL_Buffer result;
  luaL_buffinit(L, &result);
  for (pl_character character; pl_text_next(&text, &character);) {
    char bytes[LONGEST_CHARACTER];
    luaL_addlstring(&result, bytes, encode(&character, bytes));
  }
  luaL_pushresult(&result);
  return 1;
}

/* characters(s): the characters of clean(s), each with its marks, as an array of strings. */
static int characters(lua_State *L) {
  pl_text text = pl_lua_check_text(L, 1);
  lua_newtable(L);
  lua_Integer count = 0;
  for (pl_character character; pl_text_next(&text, &character);) {
    char bytes[LONGEST_CHARACTER];
    lua_pushlstring(L, bytes, encode(&character, bytes));
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}

/* width(s): the cells it takes on a character display. */
static int width(lua_State *L) {
  pl_text text = pl_lua_check_text(L, 1);
  lua_Integer cells = 0;
  for (pl_character character; pl_text_next(&text, &character);) cells += character.cells;
  lua_pushinteger(L, cells);
  return 1;
}

PL_MODULE(text) {
  static const luaL_Reg functions[] = {
      {"clean", clean}, {"characters", characters}, {"width", width}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
