# make bench              measures everything in docs/performance.md
# make bench T=growth     only one section; tests/bench/main.lua lists them

.PHONY: bench
bench: all
	@packaging/ensure-packages test
	@$(MAKE) -s peers
	@PERILUNE="$(abspath $(BUILD))/perilune" PERILUNE_BUILD="$(abspath $(BUILD))" \
	  LUA_PATH_5_4="lua/?.lua;lua/?/init.lua;tests/?.lua;;" LUA_CPATH_5_4="$(BUILD)/lib/?.so;;" \
	  lua5.4 tests/bench/main.lua $(T)
