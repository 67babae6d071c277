# make test                        everything, plain and under AddressSanitizer and UBSan
# make spec T=tests/spec/ui        some busted specs
# make ctest T=encode              one C test
# make fuzz T=link SECONDS=60      one fuzzer
# SANITIZE=1 runs spec and ctest under the sanitizers; F="paths" narrows lint and format.

C_TESTS := $(patsubst tests/c/%.c,$(BUILD)/tests/%,$(wildcard tests/c/*_test.c))
C_TEST_SUPPORT := $(filter-out %_test.c,$(wildcard tests/c/*.c))
LUA_FUZZERS := $(patsubst tests/fuzz/%.lua,build/fuzz/%,$(wildcard tests/fuzz/*_fuzz.lua))
FUZZERS := $(patsubst tests/fuzz/%.c,build/fuzz/%,$(wildcard tests/fuzz/*_fuzz.c)) $(LUA_FUZZERS)
SECONDS ?= 30
export PERILUNE_DEVICE_FILES ?= $(abspath ../shared/device-files)

.PHONY: test test-binaries fuzzers spec ctest fuzz lint format

test:
	@packaging/ensure-packages build test
	@$(MAKE) $(JOBS) test-binaries fuzzers
	@$(MAKE) $(JOBS) test-binaries SANITIZE=1
	@lua5.4 tests/run.lua

test-binaries: binaries $(C_TESTS) $(TEST_BINARIES)
	@:

# Debian has no libFuzzer for some processors. The test run then counts the fuzzers as skipped.
HAS_LIBFUZZER := $(wildcard /usr/lib/llvm-*/lib/clang/*/lib/*/libclang_rt.fuzzer*.a \
  /usr/lib*/clang/*/lib/*/libclang_rt.fuzzer*.a)

fuzzers: $(if $(HAS_LIBFUZZER),$(FUZZERS))
	@:

spec: binaries $(TEST_BINARIES)
	@tests/busted $(BUILD) $(or $(T),tests/spec)

ctest: $(BUILD)/tests/$(T)_test
	@$<

fuzz: build/fuzz/$(T)_fuzz
	@mkdir -p build/fuzz/corpus/$(T)
	@$< -max_total_time=$(SECONDS) -artifact_prefix=build/fuzz/ build/fuzz/corpus/$(T) \
	  $(wildcard tests/fuzz/seeds/$(T))

$(BUILD)/tests/%_test: $(call objects,tests/c/%_test.c $(C_TEST_SUPPORT)) $(BUILD)/libruntime.a
	@mkdir -p $(@D)
	@$(LINK) $^ $(RUNTIME_LIBS) -lcmocka -o $@

build/fuzz/objects/%.o: %.c
	@mkdir -p $(@D)
	@clang -std=c11 $(INCLUDES) -O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

build/fuzz/libruntime.a: $(patsubst %.c,build/fuzz/objects/%.o,$(RUNTIME_SOURCES))
	@rm -f $@ && $(AR) rcs $@ $^

build/fuzz/%_fuzz: build/fuzz/objects/tests/fuzz/%_fuzz.o build/fuzz/libruntime.a
	@clang $(SANITIZERS) -fsanitize=fuzzer $^ $(RUNTIME_LIBS) -o $@

$(LUA_FUZZERS): build/fuzz/objects/tests/fuzz/lua_host.o | $(BUILD)/lib/perilune.so
	@clang $(SANITIZERS) -fsanitize=fuzzer $^ $(shell pkg-config --libs lua5.4) -o $@

-include $(shell find build/fuzz/objects -name '*.d' 2>/dev/null)

sources = $(shell find $(or $(F),$(wildcard runtime bindings lua apps tests docs packaging)) $(1))

BIOME := build/lint/node_modules/.bin/biome
SHELL_SCRIPTS = $(shell grep -rlE -m1 '^.!(/usr)?/bin/(env )?(ba)?sh' $(or $(F),.ci packaging tests))
PAGE_FILES = $(call sources,-name '*.js' -o -name '*.css' -o -name '*.html' -o -name '*.svg')

$(BIOME): tests/lint/package.json
	@packaging/ensure-packages lint
	@command -v npm >/dev/null || packaging/ensure-packages npm
	@mkdir -p build/lint && cp $< build/lint
	@cd build/lint && npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@

# The completion script is a template, so it is checked as it is installed.
lint: all $(BIOME)
	@packaging/ensure-packages test lint
	@echo $(SHELL_SCRIPTS) | xargs -r shellcheck
	@$(GENERATE) completion | shellcheck --shell=bash -
	@echo $(PAGE_FILES) | xargs -r $(BIOME) lint --colors=off --error-on-warnings
	@echo $(call sources,-name '*.[ch]') | xargs -r clang-format --dry-run --Werror
	@echo $(call sources,-name '*.lua') | xargs -r luacheck --quiet --no-color
	@echo $(call sources,-name '*.c') | xargs -r -n 1 | xargs -r -P $(shell nproc) -I FILE \
	  sh -c 'said=$$(clang-tidy --quiet "$$@" 2>&1) || { echo "$$said"; exit 1; }' \
	  clang-tidy FILE -- -std=c11 $(INCLUDES)

format:
	@echo $(call sources,-name '*.[ch]') | xargs -r clang-format -i
