/* Between Lua values and calls: a model's encode, encode_text, decode and commands. */
#include "model.h"
#include "protocol/charset.h"
#include "protocol/files.h"

#include <string.h>

static void push_encoded_text(lua_State *L, int index, const pl_model *model) {
  size_t size;
  const char *text = luaL_checklstring(L, index, &size);
  pl_buffer codes = {0};
  pl_charset_encode(model, text, size, &codes);
  pl_lua_push_buffer(L, &codes);
}

/* Besides integers, booleans stand for 0 and 1, and a file's kind may be given by name. */
static bool read_number(lua_State *L, int index, const pl_parameter *parameter, int64_t *number) {
  int type = lua_type(L, index), is_integer = 0;
  if (type == LUA_TNUMBER) *number = lua_tointegerx(L, index, &is_integer);
  if (type == LUA_TBOOLEAN && parameter->type == PL_BYTE) {
    *number = lua_toboolean(L, index);
    return true;
  }
  if (type == LUA_TSTRING && parameter->type == PL_FILE_KIND)
    for (*number = 0; *number < PL_FILE_KINDS; ++*number)
      if (strcmp(lua_tostring(L, index), pl_file_kind_names[*number]) == 0) return true;
  return is_integer;
}

static bool read_run(lua_State *L, int index, const pl_parameter *parameter, const pl_model *model,
                     pl_argument *argument) {
  if (parameter->type == PL_TEXT || parameter->type == PL_SCREEN) {
    if (!lua_isstring(L, index)) return false;
    push_encoded_text(L, index, model);
    lua_replace(L, index);
  }
  if (lua_type(L, index) != LUA_TSTRING) return false;
  argument->bytes = (const uint8_t *)lua_tolstring(L, index, &argument->size);
  return true;
}

static void raise_wrong_type(lua_State *L, int index, const pl_command *command,
                             const pl_parameter *parameter, const pl_model *model) {
  pl_error error;
  pl_fail(&error, "%s: %s must be %s ", command->name, parameter->name,
          pl_parameter_is_number(parameter) ? "an integer," : "a string of");
  pl_parameter_describe(parameter, model, &error);
  bool is_number = lua_type(L, index) == LUA_TNUMBER;
  luaL_error(L, "%s, got %s", error.message,
             is_number ? lua_tostring(L, index) : luaL_typename(L, index));
}

static void raise_too_many(lua_State *L, const pl_command *command, int given) {
  pl_error error;
  pl_fail(&error, "%s: takes (", command->name);
  for (int i = 0; command->parameters[i].name; i++)
    pl_error_add(&error, "%s%s", i ? ", " : "", command->parameters[i].name);
  luaL_error(L, "%s), got %d arguments", error.message, given);
}

void pl_lua_check_call(lua_State *L, int index, const pl_model *model, pl_call *call) {
  pl_error error;
  const pl_command *command = pl_command_named(model, luaL_checkstring(L, index), &error);
  *call = (pl_call){.command = command};
  if (!command) {
    luaL_error(L, "%s", error.message);
    return;
  }

  int count = pl_command_parameter_count(command), given = lua_gettop(L) - index;
  if (given > count) raise_too_many(L, command, given);
  luaL_checkstack(L, count + LUA_MINSTACK, NULL);
  lua_settop(L, index + count);
  for (int i = 0; i < count; i++) {
    const pl_parameter *parameter = &command->parameters[i];
    int slot = index + 1 + i;
    bool ok = pl_parameter_is_number(parameter)
                  ? read_number(L, slot, parameter, &call->arguments[i].number)
                  : read_run(L, slot, parameter, model, &call->arguments[i]);
    if (!ok) raise_wrong_type(L, slot, command, parameter, model);
  }
  if (!pl_call_check(call, model, &error)) luaL_error(L, "%s", error.message);
}

/* model:encode(name, ...) -> bytes */
int pl_lua_model_encode(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  pl_call call;
  pl_lua_check_call(L, 2, model, &call);
  pl_buffer bytes = {0};
  pl_call_encode(&call, model, &bytes, NULL);
  pl_lua_push_buffer(L, &bytes);
  return 1;
}

/* model:encode_text(text) -> bytes */
int pl_lua_model_encode_text(lua_State *L) {
  push_encoded_text(L, 2, pl_lua_check_model(L, 1));
  return 1;
}

static void set_text(lua_State *L, const pl_model *model, const uint8_t *codes, size_t size) {
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  for (size_t i = 0; i < size; i++) {
    uint32_t codepoint = pl_charset_codepoint(model, codes[i]);
    if (!codepoint) codepoint = codes[i] < ' ' ? codes[i] : 0xFFFD;
    lua_pushfstring(L, "%U", (long)codepoint);
    luaL_addvalue(&text);
  }
  luaL_pushresult(&text);
  lua_setfield(L, -2, "text");
}

static void set_call(lua_State *L, const pl_call *call) {
  pl_lua_set_string(L, "name", call->command->name);
  for (int i = 0; call->command->parameters[i].name; i++) {
    const pl_argument *argument = &call->arguments[i];
    if (argument->bytes)
      lua_pushlstring(L, (const char *)argument->bytes, argument->size);
    else
      lua_pushinteger(L, argument->number);
    lua_rawseti(L, -2, i + 1);
  }
  if (call->command->answer == PL_ANSWER_UPLOAD) pl_lua_set_string(L, "upload", "echo");
  if (call->command->answer == PL_ANSWER_XMODEM_UPLOAD) pl_lua_set_string(L, "upload", "xmodem");
}

/* model:decode(bytes, start?) -> items, rest. An item has its `bytes` and is a call ({ name = ...,
 * arguments }), `text`, or an `unknown` opcode. Decoding stops after an upload's header, whose last
 * argument is the size, since what follows is not commands. `rest` is the first position unread. */
int pl_lua_model_decode(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  size_t size, used;
  const uint8_t *bytes = (const uint8_t *)luaL_checklstring(L, 2, &size);
  lua_Integer start = luaL_optinteger(L, 3, 1);
  luaL_argcheck(L, start >= 1 && (size_t)start <= size + 1, 3, "outside the string");

  size_t at = (size_t)start - 1;
  lua_newtable(L);
  for (lua_Integer count = 1;; count++) {
    pl_call call;
    pl_decoded kind = pl_decode(model, bytes + at, size - at, &call, &used);
    if (kind == PL_DECODED_NOTHING) break;
    lua_newtable(L);
    lua_pushlstring(L, (const char *)bytes + at, used);
    lua_setfield(L, -2, "bytes");
    if (kind == PL_DECODED_TEXT) set_text(L, model, bytes + at, used);
    if (kind == PL_DECODED_UNKNOWN) pl_lua_set_integer(L, "unknown", bytes[at + 1]);
    if (kind == PL_DECODED_CALL) set_call(L, &call);
    bool uploads = lua_getfield(L, -1, "upload") != LUA_TNIL;
    lua_pop(L, 1);
    lua_rawseti(L, -2, count);
    at += used;
    if (uploads) break;
  }
  lua_pushinteger(L, (lua_Integer)at + 1);
  return 2;
}

static void push_parameter(lua_State *L, const pl_parameter *parameter, const pl_model *model) {
  pl_error allowed = {""};
  pl_parameter_describe(parameter, model, &allowed);
  lua_newtable(L);
  pl_lua_set_string(L, "name", parameter->name);
  pl_lua_set_string(L, "type", pl_parameter_is_number(parameter) ? "integer" : "string");
  pl_lua_set_string(L, "allowed", allowed.message);
}

static void push_command(lua_State *L, const pl_command *command, const pl_model *model) {
  static const char *const savings[] = {"never", "if_remember", "always"};
  const pl_command *newest = command;
  while (!newest->summary) newest--;

  lua_newtable(L);
  pl_lua_set_string(L, "name", command->name);
  pl_lua_set_string(L, "summary", newest->summary);
  pl_lua_set_string(L, "saves", savings[command->saves]);
  pl_lua_set_boolean(L, "answers", command->answer != PL_ANSWER_NONE);
  lua_pushlstring(L, (const char *)command->opcode, pl_command_opcode_size(command));
  lua_setfield(L, -2, "opcode");
  lua_newtable(L);
  for (int i = 0; command->parameters[i].name; i++) {
    push_parameter(L, &command->parameters[i], model);
    lua_rawseti(L, -2, i + 1);
  }
  lua_setfield(L, -2, "parameters");
}

/* model:commands() -> a description of each command that it has, in the table's order. */
int pl_lua_model_commands(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  lua_newtable(L);
  lua_Integer count = 0;
  for (size_t i = 0; i < pl_command_forms; i++) {
    if (!pl_command_fits(&pl_commands[i], model)) continue;
    push_command(L, &pl_commands[i], model);
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}
