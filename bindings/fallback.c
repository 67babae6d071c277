/* Opens fallback fonts for the runtime. That takes FreeType, which is in font_files.so, so that
 * library is loaded when the first such font is needed. Text is drawn deep in C, where Lua's
 * `require` cannot be called. */
#include "graphics.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

static void *load_library(void) {
  static const char anchor = 0;
  Dl_info own;
  if (!dladdr(&anchor, &own)) return NULL;
  const char *slash = strrchr(own.dli_fname, '/');
  int folder_length = slash ? (int)(slash - own.dli_fname) + 1 : 0;
  char path[PATH_MAX];
  (void)snprintf(path, sizeof path, "%.*sperilune/core/font_files.so", folder_length,
                 own.dli_fname);
  return dlopen(path, RTLD_NOW);
}

static pl_font *open_fallback(const char *file) {
  static void *library;
  if (!library) library = load_library();
  void *symbol = library ? dlsym(library, "pl_lua_open_system_font") : NULL;
  if (!symbol) return NULL;
  /* ISO C has no cast from an object pointer to a function pointer. */
  pl_font *(*open_font)(const char *file);
  memcpy(&open_font, &symbol, sizeof open_font);
  return open_font(file);
}

void pl_lua_enable_fallback_fonts(void) {
  pl_font_use_fallbacks(open_fallback);
}
