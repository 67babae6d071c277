#include "reply.h"

#include "model.h"
#include "protocol/files.h"

static void set_position(lua_State *L, const pl_event *event) {
  pl_lua_set_integer(L, "x", event->x);
  pl_lua_set_integer(L, "y", event->y);
}

void pl_lua_push_event(lua_State *L, const pl_event *event, const pl_model *model) {
  static const char *const names[] = {"key",         "touch",    "region", "slider",
                                      "calibration", "one_wire", "reset",  "byte"};
  static const char *const actions[] = {"press", "release", "repeat", "drag", "miss"};
  lua_pushstring(L, names[event->kind]);
  lua_createtable(L, 0, 4);
  if (event->kind <= PL_EVENT_REGION) pl_lua_set_string(L, "action", actions[event->action]);
  if (event->lost) pl_lua_set_boolean(L, "lost", true);
  switch (event->kind) {
  case PL_EVENT_KEY:
    pl_lua_set_string(L, "name", pl_model_key_name(model, event->id));
    pl_lua_set_integer(L, "code", event->code);
    break;
  case PL_EVENT_TOUCH: set_position(L, event); break;
  case PL_EVENT_REGION:
    if (event->id >= 0) pl_lua_set_integer(L, "id", event->id);
    pl_lua_set_integer(L, "code", event->code);
    break;
  case PL_EVENT_SLIDER:
    pl_lua_set_integer(L, "id", event->id);
    set_position(L, event);
    break;
  case PL_EVENT_CALIBRATION: pl_lua_set_boolean(L, "ok", event->ok); break;
  case PL_EVENT_ONE_WIRE:
    pl_lua_set_boolean(L, "more", event->more);
    lua_pushlstring(L, (const char *)event->payload, event->payload_size);
    lua_setfield(L, -2, "payload");
    break;
  case PL_EVENT_BYTE: pl_lua_set_integer(L, "code", event->code); break;
  case PL_EVENT_RESET: break;
  }
}

int pl_lua_read_directory(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  size_t size, step = pl_directory_entry_size(model);
  const uint8_t *bytes = (const uint8_t *)luaL_checklstring(L, 2, &size);
  lua_newtable(L);
  lua_Integer count = 0;
  for (size_t at = pl_directory_count_size(model); at + step <= size; at += step) {
    pl_directory_entry entry = pl_directory_read_entry(model, bytes + at);
    if (entry.page == 0) continue;
    lua_createtable(L, 0, 3);
    if (entry.kind < PL_FILE_KINDS)
      lua_pushstring(L, pl_file_kind_names[entry.kind]);
    else
      lua_pushfstring(L, "kind_%d", entry.kind);
    lua_setfield(L, -2, "kind");
    pl_lua_set_integer(L, "id", entry.id);
    pl_lua_set_integer(L, "size", entry.size);
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}
