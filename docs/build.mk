# make docs                      writes the generated pages and the examples' pictures
# make docs T=docs/widgets.md    only the pictures of that page

GENERATE = LUA_PATH_5_4='lua/?.lua;lua/?/init.lua;;' LUA_CPATH_5_4='build/lib/?.so;;' \
  lua5.4 docs/generate/main.lua

.PHONY: docs
docs: all
	@for page in $(if $(T),,api commands models cli); do \
	  $(GENERATE) $${page}_page >build/page.md && mv build/page.md docs/$$page.md || exit; done
	@PERILUNE_UPDATE=1 PERILUNE_PAGE="$(T)" tests/busted $(BUILD) tests/spec/docs/examples_spec.lua

# Every build makes these, so that an editor has them as soon as `perilune new` points it there.
BINARIES += $(if $(SANITIZE),,build/annotations/commands.lua)

build/annotations/commands.lua: build/lib/perilune.so $(wildcard docs/generate/*.lua)
	@mkdir -p $(@D)
	@$(GENERATE) annotations >$@
