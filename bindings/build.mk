# The Lua modules as bytecode, for a quick start. lua/perilune/util/precompiled.lua loads it.
LUA_MODULES := $(shell find lua -name '*.lua')
BINARIES += $(BUILD)/lib/perilune/modules.luac

$(BUILD)/lib/perilune/modules.luac: $(LUA_MODULES) bindings/precompile.lua \
  | $(BUILD)/perilune $(BUILD)/lib/perilune.so $(OPTIONAL_MODULES)
	@mkdir -p $(@D)
	@$(BUILD)/perilune exec bindings/precompile.lua $@ "$$(realpath $(BUILD))/lua" $(LUA_MODULES)
