# make soak [EVENTS=n] [FAULTS=n] [SEED=n] [SANITIZE=1]
EVENTS ?= 1000000
FAULTS ?= 1000
SEED ?= 1

.PHONY: soak
soak: all $(if $(SANITIZE),$(BUILD)/tests/lua)
	@LUA_PATH_5_4='lua/?.lua;lua/?/init.lua;tests/?.lua;;' LUA_CPATH_5_4='$(BUILD)/lib/?.so;;' \
	  PERILUNE_BUILD=$(abspath $(BUILD)) \
	  $(if $(SANITIZE),$(BUILD)/tests/lua,lua5.4) tests/soak/main.lua $(EVENTS) $(FAULTS) $(SEED)
