TEST_BINARIES += $(BUILD)/tests/resolver.so
bench: $(BUILD)/tests/resolver.so

# Never sanitized: it is preloaded, ahead of the sanitizers' own runtime.
$(BUILD)/tests/resolver.so: tests/resolver/resolver.c
	@mkdir -p $(@D)
	@$(CC) -std=c11 -Wall -Wextra -D_GNU_SOURCE -O1 -shared -fPIC $< -o $@
