/* perilune.core.guard: runs an app's coroutines within limits of time and memory. */
#include "binding.h"

#include <lualib.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <uv.h>

enum { INSTRUCTIONS_PER_CHECK = 4096, ALARM_REPEAT_NS = 100000000, DAY = 86400 };

/* Wraps the state's allocator. The hook finds the guard through lua_getallocf. */
typedef struct guard {
  lua_Alloc allocate;
  void *allocator_data;
  long long used;
  long long limit; /* 0 while no app code runs */
  double seconds;
  bool of_processor; /* whether only the time that this process runs counts */
  double began;
  const char *home; /* how the chunk names of Perilune's own modules begin */
  char time_error[512];
  lua_State *volatile thread; /* the one that the alarm is set for */
  timer_t alarm;
  bool has_alarm;
} guard;

static void *allocate(void *data, void *block, size_t old_size, size_t new_size) {
  guard *self = data;
  long long growth = (long long)new_size - (long long)(block ? old_size : 0);
  if (self->limit && growth > 0 && growth > self->limit - self->used) return NULL;
  void *moved = self->allocate(self->allocator_data, block, old_size, new_size);
  if (moved || new_size == 0) self->used += growth;
  return moved;
}

static double now(const guard *self) {
  return self->of_processor ? (double)clock() / CLOCKS_PER_SEC : (double)uv_hrtime() / 1e9;
}

static bool is_own(const guard *self, const lua_Debug *frame) {
  return strncmp(frame->source, self->home, strlen(self->home)) == 0;
}

static void check_time(lua_State *L, lua_Debug *frame) {
  void *data;
  if (lua_getallocf(L, &data) != allocate) return;
  guard *self = data;
  double elapsed = now(self) - self->began;
  if (!self->limit || elapsed < self->seconds) {
    if (lua_gethookcount(L) == 1) lua_sethook(L, check_time, LUA_MASKCOUNT, INSTRUCTIONS_PER_CHECK);
    return;
  }

  /* From here on every instruction fails, so no pcall can continue. Perilune's own code gets time
   * to return first, since stopping it midway could leave the link inconsistent. */
  lua_sethook(L, check_time, LUA_MASKCOUNT, 1);
  lua_getinfo(L, "Sl", frame);
  for (int level = 1; frame->currentline < 0 && lua_getstack(L, level, frame); level++)
    lua_getinfo(L, "Sl", frame);
  if (is_own(self, frame) && elapsed < 2 * self->seconds) return;
  if (!self->time_error[0])
    snprintf(self->time_error, sizeof self->time_error,
             "%s:%d: stopped after %g s without a pause; call app:sleep in long work, or raise "
             "--time-limit",
             frame->source[0] == '@' ? frame->source + 1 : frame->short_src, frame->currentline,
             self->seconds);
  /* Lua treats this exact string as a memory error, the only kind that skips xpcall's handler.
   * That handler would run inside this hook, where nothing could stop it. */
  lua_pushliteral(L, "not enough memory");
  lua_error(L);
}

/* Time spent in C runs no instructions, so a signal sets a hook that checks the time when the call
 * returns. It also ends a blocking read. Lua allows lua_sethook in a signal handler. */
static void on_alarm(int number, siginfo_t *info, void *context) {
  (void)number, (void)context;
  guard *self = info->si_code == SI_TIMER ? info->si_value.sival_ptr : NULL;
  /* NOLINTNEXTLINE(bugprone-signal-handler) */
  if (self && self->thread) lua_sethook(self->thread, check_time, LUA_MASKCOUNT | LUA_MASKRET, 1);
}

static void make_alarm(guard *self) {
  sigaction(SIGRTMIN, &(struct sigaction){.sa_sigaction = on_alarm, .sa_flags = SA_SIGINFO}, NULL);
  struct sigevent event = {
      .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN, .sigev_value.sival_ptr = self};
  self->has_alarm = timer_create(CLOCK_MONOTONIC, &event, &self->alarm) == 0;
}

/* The alarm repeats, for code that retries a read. With no thread it is cancelled. */
static void set_alarm(guard *self, lua_State *thread) {
  self->thread = thread;
  if (!self->has_alarm || self->of_processor || !(self->seconds > 0 && self->seconds <= DAY))
    return;
  double seconds = thread ? self->seconds : 0;
  struct timespec wait = {(time_t)seconds, (long)((seconds - (double)(time_t)seconds) * 1e9)};
  timer_settime(self->alarm, 0, &(struct itimerspec){{0, ALARM_REPEAT_NS}, wait}, NULL);
}

/* Calls coroutine.resume on the thread at `index` and all above it, and points the alarm at it. */
static int resume_at(lua_State *L, guard *self, int index) {
  lua_State *outer = self->thread;
  if (outer) self->thread = lua_tothread(L, index);
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_insert(L, index);
  int status = lua_pcall(L, lua_gettop(L) - index, LUA_MULTRET, 0);
  self->thread = outer;
  return status;
}

/* resume_within(thread, ...) -> as coroutine.resume, under whatever limits hold already. */
static int resume_within(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTHREAD);
  guard *self = lua_touserdata(L, lua_upvalueindex(1));
  return resume_at(L, self, 1) == LUA_OK ? lua_gettop(L) : lua_error(L);
}

/* resume(thread, seconds, of_processor, bytes, home, ...) -> as coroutine.resume. A resume within a
 * resume stays under the outer one's limits. */
static int resume(lua_State *L) {
  guard *self = lua_touserdata(L, lua_upvalueindex(1));
  luaL_checktype(L, 1, LUA_TTHREAD);
  double seconds = luaL_checknumber(L, 2);
  lua_Integer bytes = luaL_checkinteger(L, 4);
  luaL_argcheck(L, bytes > 0, 4, "must be above 0");
  const char *home = luaL_checkstring(L, 5);
  lua_sethook(lua_tothread(L, 1), check_time, LUA_MASKCOUNT, INSTRUCTIONS_PER_CHECK);

  lua_pushvalue(L, 1);
  lua_insert(L, 6);
  bool outermost = !self->limit;
  if (outermost) {
    self->limit = bytes;
    self->seconds = seconds;
    self->of_processor = lua_toboolean(L, 3);
    self->began = now(self);
    self->home = home;
    self->time_error[0] = '\0';
    set_alarm(self, lua_tothread(L, 1));
  }
  int status = resume_at(L, self, 6);
  if (outermost) {
    set_alarm(self, NULL);
    self->limit = 0;
  }
  if (self->time_error[0]) {
    lua_pushboolean(L, false);
    lua_pushstring(L, self->time_error);
    return 2;
  }
  if (status == LUA_OK) return lua_gettop(L) - 5;
  /* At the memory limit, even the call to coroutine.resume can fail. That is the app's failure. */
  lua_pushboolean(L, false);
  lua_insert(L, -2);
  return 2;
}

static int call_upvalue(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
  return lua_gettop(L);
}

/* keep_caller(fn) -> fn behind a C function. A tail call into Lua erases the caller's line from the
 * stack, and `return ui.screen {...}` is one; a tail call into C does not. */
static int keep_caller(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  lua_settop(L, 1);
  lua_pushcclosure(L, call_upvalue, 1);
  return 1;
}

static int uninstall(lua_State *L) {
  guard *self = lua_touserdata(L, 1);
  lua_setallocf(L, self->allocate, self->allocator_data);
  if (self->has_alarm) timer_delete(self->alarm);
  self->has_alarm = false;
  return 0;
}

static void push_guard(lua_State *L) {
  static const char TYPE[] = "perilune.guard", KEY[] = "perilune.guard.installed";
  if (lua_getfield(L, LUA_REGISTRYINDEX, KEY) != LUA_TNIL) return;
  lua_pop(L, 1);
  pl_lua_define_type(L, TYPE, (const luaL_Reg[]){{"__gc", uninstall}, {NULL, NULL}});
  guard *self = pl_lua_new(L, TYPE, sizeof *self, 0);
  self->allocate = lua_getallocf(L, &self->allocator_data);
  self->used = 1024LL * lua_gc(L, LUA_GCCOUNT);
  lua_setallocf(L, allocate, self);
  make_alarm(self);
  lua_pushvalue(L, -1);
  lua_setfield(L, LUA_REGISTRYINDEX, KEY);
}

PL_MODULE(guard) {
  luaL_newlib(L, ((const luaL_Reg[]){{"keep_caller", keep_caller}, {NULL, NULL}}));
  push_guard(L);
  luaL_requiref(L, LUA_COLIBNAME, luaopen_coroutine, 0);
  lua_getfield(L, -1, "resume");
  lua_remove(L, -2);
  luaL_setfuncs(
      L, (const luaL_Reg[]){{"resume", resume}, {"resume_within", resume_within}, {NULL, NULL}}, 2);
  return 1;
}
