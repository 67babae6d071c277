TEST_BINARIES += $(BUILD)/tests/devices.so

# Never sanitized: it is preloaded, ahead of the sanitizers' own runtime.
$(BUILD)/tests/devices.so: tests/shim/devices.c
	@mkdir -p $(@D)
	@$(CC) -std=c11 -Wall -Wextra -D_GNU_SOURCE -O1 -shared -fPIC $< -o $@
