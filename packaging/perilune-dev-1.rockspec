-- From the top of a checkout: luarocks --lua-version 5.4 make packaging/perilune-dev-1.rockspec
-- The C libraries that it needs are the `build` lines of packaging/packages.txt.
rockspec_format = "3.0"
package = "perilune"
version = "dev-1"
source = { url = "git+file://." }
description = {
  summary = "Lua user interfaces for Matrix Orbital serial displays",
  detailed = "A runtime, an emulator and a command line for apps on graphic and character displays.",
  license = "NOASSERTION",
}
supported_platforms = { "linux" }
dependencies = { "lua >= 5.4, < 5.5", "luv >= 1.44", "argparse >= 0.7", "lua-cjson >= 2.1" }
build = {
  type = "make",
  build_target = "binaries",
  build_variables = { CFLAGS = "$(CFLAGS)" },
  install_target = "install-rock",
  install_variables = { BINDIR = "$(BINDIR)", LUADIR = "$(LUADIR)", LIBDIR = "$(LIBDIR)" },
  copy_directories = {},
}
