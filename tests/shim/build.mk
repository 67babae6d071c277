TEST_BINARIES += $(BUILD)/tests/devices.so

# Never sanitized: it is preloaded, ahead of the sanitizers' own runtime.
# Debian 13's 32-bit compilers rename open() to open64() by default, and the shim defines both.
$(BUILD)/tests/devices.so: tests/shim/devices.c
	@mkdir -p $(@D)
	@$(CC) -std=c11 -Wall -Wextra -D_GNU_SOURCE -U_FILE_OFFSET_BITS -U_TIME_BITS \
	  -O1 -shared -fPIC $< -o $@
