/* perilune.core.bytecode: finds and loads modules in the file that perilune.util.precompiled
 * writes, which describes the format. In Lua, each module would leave its bytecode and its source's
 * status behind as garbage, and that is a large share of the memory that a start touches. */
#include "binding.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char TYPE[] = "perilune.bytecode";

enum { LENGTH_BYTES = 2, NUMBER_BYTES = 4, BLOCK_BYTES = 16384 };

typedef struct archive {
  int fd;
  struct timespec made;
  off_t first_chunk;
  pl_text entries; /* in the index, which is the user value */
} archive;

typedef struct entry {
  pl_text name, path;
  uint32_t source_size, offset, length;
} entry;

/* Each of these reads from the start of `rest` and moves past it, or fails if it is too short. */
static bool take_number(pl_text *rest, size_t size, uint32_t *number) {
  if (rest->size < size) return false;
  *number = 0;
  for (size_t i = 0; i < size; i++) *number |= (uint32_t)(uint8_t)rest->bytes[i] << 8 * i;
  *rest = (pl_text){rest->bytes + size, rest->size - size};
  return true;
}

static bool take_text(pl_text *rest, pl_text *text) {
  uint32_t size;
  if (!take_number(rest, LENGTH_BYTES, &size) || rest->size < size) return false;
  *text = (pl_text){rest->bytes, size};
  *rest = (pl_text){rest->bytes + size, rest->size - size};
  return true;
}

static bool take_entry(pl_text *rest, entry *module) {
  return take_text(rest, &module->name) && take_text(rest, &module->path) &&
         take_number(rest, NUMBER_BYTES, &module->source_size) &&
         take_number(rest, NUMBER_BYTES, &module->offset) &&
         take_number(rest, NUMBER_BYTES, &module->length);
}

static bool is_same(pl_text a, pl_text b) {
  return a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0;
}

static bool find_entry(const archive *self, pl_text name, entry *module) {
  for (pl_text rest = self->entries; take_entry(&rest, module);)
    if (is_same(module->name, name)) return true;
  return false;
}

static bool is_later(struct timespec time, struct timespec other) {
  if (time.tv_sec != other.tv_sec) return time.tv_sec > other.tv_sec;
  return time.tv_nsec > other.tv_nsec;
}

static bool is_unchanged(const archive *self, const entry *module, const char *path) {
  struct stat source;
  if (stat(path, &source) != 0) return false;
  return source.st_size == (off_t)module->source_size && !is_later(source.st_mtim, self->made);
}

typedef struct reading {
  int fd;
  off_t offset;
  size_t left;
  char block[BLOCK_BYTES];
} reading;

static const char *read_block(lua_State *L, void *data, size_t *size) {
  (void)L;
  reading *chunk = data;
  size_t wanted = chunk->left < BLOCK_BYTES ? chunk->left : BLOCK_BYTES;
  ssize_t count = pread(chunk->fd, chunk->block, wanted, chunk->offset);
  if (count <= 0) return NULL;
  chunk->offset += count;
  chunk->left -= (size_t)count;
  *size = (size_t)count;
  return chunk->block;
}

/* search(name) -> the module's chunk and its source's path, or nothing. */
static int search(lua_State *L) {
  const archive *self = lua_touserdata(L, lua_upvalueindex(1));
  pl_text name = pl_lua_check_text(L, 1);
  entry module;
  if (!find_entry(self, name, &module)) return 0;
  const char *path = lua_pushlstring(L, module.path.bytes, module.path.size);
  if (!is_unchanged(self, &module, path)) return 0;

  reading chunk; /* set field by field, so that the block is not cleared */
  chunk.fd = self->fd;
  chunk.offset = self->first_chunk + (off_t)module.offset;
  chunk.left = module.length;
  if (lua_load(L, read_block, &chunk, name.bytes, "b") != LUA_OK) return 0;
  lua_insert(L, -2);
  return 2;
}

static int close_archive(lua_State *L) {
  archive *self = luaL_checkudata(L, 1, TYPE);
  if (self->fd >= 0) close(self->fd);
  self->fd = -1;
  return 0;
}

/* Reads the index into the archive on top of the stack. Fails unless it was made for `folder`. */
static bool read_index(lua_State *L, archive *self, pl_text folder) {
  struct stat status;
  char header[NUMBER_BYTES];
  uint32_t size;
  if (fstat(self->fd, &status) != 0) return false;
  if (pread(self->fd, header, sizeof header, 0) != sizeof header) return false;
  if (!take_number(&(pl_text){header, sizeof header}, NUMBER_BYTES, &size)) return false;
  if ((int64_t)size >= status.st_size) return false;

  char *index = lua_newuserdatauv(L, size, 0);
  lua_setiuservalue(L, -2, 1);
  if (pread(self->fd, index, size, sizeof header) != (ssize_t)size) return false;
  self->made = status.st_mtim;
  self->first_chunk = (off_t)(sizeof header + size);
  self->entries = (pl_text){index, size};
  pl_text made_for;
  return take_text(&self->entries, &made_for) && is_same(made_for, folder);
}

/* searcher(path, folder) -> a function for package.searchers, or nothing if the file is missing,
 * damaged or made for the modules of another folder. */
static int searcher(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  pl_text folder = pl_lua_check_text(L, 2);
  archive *self = pl_lua_new(L, TYPE, sizeof *self, 1);
  self->fd = open(path, O_RDONLY | O_CLOEXEC);
  if (self->fd < 0 || !read_index(L, self, folder)) return 0;
  lua_pushcclosure(L, search, 1);
  return 1;
}

PL_MODULE(bytecode) {
  pl_lua_define_type(L, TYPE, (const luaL_Reg[]){{"__gc", close_archive}, {NULL, NULL}});
  luaL_newlib(L, ((const luaL_Reg[]){{"searcher", searcher}, {NULL, NULL}}));
  return 1;
}
