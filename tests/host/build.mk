TEST_BINARIES += $(BUILD)/tests/lua

$(BUILD)/tests/lua: $(BUILD)/objects/tests/host/lua.o
	@mkdir -p $(@D)
	@$(LINK) $^ $(shell pkg-config --libs lua5.4) -o $@
