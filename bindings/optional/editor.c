/* perilune.core.editor: libedit, taking its keys from Lua so that the loop can run meanwhile. */
#include "binding.h"

#include <histedit.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char TYPE[] = "perilune.editor";
enum { HISTORY_LINES = 1000, LAST_CODEPOINT = 0x10FFFF };
enum { PROMPT = 2, NEXT_KEY = 3, COMPLETE = 4 }; /* the arguments of read */

typedef struct editor {
  EditLine *line;
  History *history;
  lua_State *reader; /* while inside read */
  char history_path[4096];
} editor;

static editor *owner(EditLine *line) {
  void *self = NULL;
  el_get(line, EL_CLIENTDATA, &self);
  return self;
}

static char prompt[64];

static char *get_prompt(EditLine *line) {
  (void)line;
  return prompt;
}

static int get_key(EditLine *line, wchar_t *key) {
  lua_State *L = owner(line)->reader;
  lua_pushvalue(L, NEXT_KEY);
  bool found = lua_pcall(L, 0, 1, 0) == LUA_OK && lua_isinteger(L, -1) &&
               (lua_Unsigned)lua_tointeger(L, -1) <= LAST_CODEPOINT;
  *key = found ? (wchar_t)lua_tointeger(L, -1) : 0;
  lua_pop(L, 1);
  return found;
}

static int call_completer(lua_State *L) {
  const LineInfo *text = lua_touserdata(L, 2);
  lua_pop(L, 1);
  lua_pushlstring(L, text->buffer, (size_t)(text->cursor - text->buffer));
  lua_call(L, 1, 1);
  return 1;
}

static unsigned char complete(EditLine *line, int key) {
  (void)key;
  lua_State *L = owner(line)->reader;
  lua_pushcfunction(L, call_completer);
  lua_pushvalue(L, COMPLETE);
  lua_pushlightuserdata(L, (void *)el_line(line));
  if (lua_pcall(L, 2, 1, 0) == LUA_OK && lua_type(L, -1) == LUA_TSTRING)
    el_insertstr(line, lua_tostring(L, -1));
  lua_pop(L, 1);
  return CC_REFRESH;
}

static editor *check_editor(lua_State *L) {
  editor *self = luaL_checkudata(L, 1, TYPE);
  luaL_argcheck(L, self->line, 1, "the editor is closed");
  return self;
}

/* editor:read(prompt, next_key, complete) -> line, or nil once next_key gives no code point */
static int read_line(lua_State *L) {
  const char *given = luaL_checkstring(L, PROMPT); /* first, since it may run a finaliser */
  editor *self = check_editor(L);
  luaL_argcheck(L, !self->reader, 1, "a line is already being read");
  luaL_argcheck(L, strlen(given) < sizeof prompt && mbstowcs(NULL, given, 0) != (size_t)-1, PROMPT,
                "must be a little UTF-8");
  snprintf(prompt, sizeof prompt, "%s", given);
  luaL_checktype(L, NEXT_KEY, LUA_TFUNCTION);
  luaL_checktype(L, COMPLETE, LUA_TFUNCTION);

  int size;
  self->reader = L;
  el_set(self->line, EL_PREP_TERM, 1); /* before the prompt shows, or quick keys are echoed twice */
  const char *text = el_gets(self->line, &size);
  self->reader = NULL;
  if (text && size > 1) {
    HistEvent event;
    history(self->history, &event, H_ENTER, text);
    if (self->history_path[0]) history(self->history, &event, H_SAVE, self->history_path);
  }
  lua_pushstring(L, text);
  return 1;
}

static int redraw(lua_State *L) {
  el_set(check_editor(L)->line, EL_REFRESH);
  return 0;
}

static int collect(lua_State *L) {
  editor *self = luaL_checkudata(L, 1, TYPE);
  if (self->reader) return 0;
  if (self->line) el_end(self->line);
  if (self->history) history_end(self->history);
  *self = (editor){0};
  return 0;
}

/* new(history_path?) */
static int new_editor(lua_State *L) {
  const char *path = luaL_optstring(L, 1, "");
  editor *self = pl_lua_new(L, TYPE, sizeof *self, 0);
  snprintf(self->history_path, sizeof self->history_path, "%s", path);

  setlocale(LC_CTYPE, "C.UTF-8"); /* Lua source is UTF-8, whatever the user's locale */
  self->history = history_init();
  self->line = self->history ? el_init("perilune", stdin, stdout, stderr) : NULL;
  if (!self->line) return luaL_error(L, "not enough memory");
  HistEvent event;
  history(self->history, &event, H_SETSIZE, HISTORY_LINES);
  history(self->history, &event, H_SETUNIQUE, 1);
  if (path[0]) history(self->history, &event, H_LOAD, path);

  el_set(self->line, EL_CLIENTDATA, self);
  el_set(self->line, EL_EDITOR, "emacs");
  el_set(self->line, EL_PROMPT, get_prompt);
  el_set(self->line, EL_HIST, history, self->history);
  el_wset(self->line, EL_ADDFN, L"complete", L"Complete a name", complete);
  el_set(self->line, EL_BIND, "^I", "complete", NULL);
  el_set(self->line, EL_BIND, "^R", "em-inc-search-prev", NULL);
  el_wset(self->line, EL_GETCFN, get_key);
  el_source(self->line, NULL);
  return 1;
}

PL_MODULE(editor) {
  static const luaL_Reg methods[] = {
      {"read", read_line}, {"redraw", redraw}, {"__gc", collect}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"new", new_editor}, {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);
  luaL_newlib(L, functions);
  return 1;
}
