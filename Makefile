# make          builds build/perilune
# make run      opens the example kiosk (or APP=path) on the emulator
# make test     runs every test; see tests/build.mk for running one
# make lint     checks format and runs the linters; make format fixes the format

VERSION := 0.1.0
APP ?= apps/kiosk
BUILD := build$(if $(SANITIZE),/sanitize)
MAKEFLAGS += --no-print-directory
JOBS := $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

# Expanded late, so that pkg-config runs only after the packages are installed.
LIBRARIES := libuv libserialport freetype2 stb libutf8proc fribidi libqrencode
DEFINES := -D_GNU_SOURCE -DPL_VERSION='"$(VERSION)"'
INCLUDES = -Iruntime -Ibindings -I$(BUILD)/generated $(DEFINES) \
  $(patsubst -I%,-isystem %,$(shell pkg-config --cflags lua5.4 $(LIBRARIES)))
RUNTIME_LIBS = $(shell pkg-config --libs $(LIBRARIES)) -lm
WARNINGS := -std=c11 -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
  -Wformat=2 -Wundef -Wvla -Wwrite-strings $(if $(CI),-Werror)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
CFLAGS ?= $(if $(SANITIZE),-O1,-O2) -g
COMPILE = $(CC) $(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(if $(SANITIZE),$(SANITIZERS)) \
  -fPIC -fvisibility=hidden
LINK = $(CC) $(CFLAGS) $(LDFLAGS) $(if $(SANITIZE),$(SANITIZERS)) -Wl,--as-needed

RUNTIME_SOURCES := $(wildcard runtime/*/*.c)
BINDING_SOURCES := $(filter-out bindings/main.c,$(wildcard bindings/*.c))
OPTIONAL_MODULES := $(patsubst bindings/optional/%.c,$(BUILD)/lib/perilune/core/%.so, \
  $(wildcard bindings/optional/*.c))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

.DEFAULT_GOAL := all
.PHONY: all binaries run clean
.DELETE_ON_ERROR:
.SECONDARY:

# A folder's build.mk may add to RUNTIME_SOURCES, BINARIES and TEST_BINARIES.
include $(wildcard runtime/*/build.mk bindings/build.mk bindings/*/build.mk tests/*/build.mk) \
  tests/build.mk $(wildcard docs/build.mk packaging/build.mk)

all:
	@packaging/ensure-packages build
	@$(MAKE) $(JOBS) binaries

binaries: $(BUILD)/perilune $(BUILD)/lib/perilune.so $(OPTIONAL_MODULES) $(BINARIES)
	@:

# With no terminal there is nobody to open a page, so one frame is printed instead.
run: all
	@if [ -t 0 ] && [ -t 1 ]; then web=--web; fi; $(BUILD)/perilune run "$(APP)" $${web-} $(RUN_FLAGS)

clean:
	rm -rf build

$(BUILD)/objects/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/libruntime.a: $(call objects,$(RUNTIME_SOURCES))
	@rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/lib/perilune.so: $(call objects,$(BINDING_SOURCES)) $(BUILD)/libruntime.a
	@mkdir -p $(@D)
	@$(LINK) -shared $^ $(RUNTIME_LIBS) $(shell pkg-config --libs lua5.4-luv) -o $@

$(BUILD)/lib/perilune/core/%.so: $(BUILD)/objects/bindings/optional/%.o
	@mkdir -p $(@D)
	@$(LINK) -shared $^ $(LIBS_$*) -o $@

# The executable finds its modules relative to itself, so build/ mirrors an installed tree.
$(BUILD)/perilune: $(call objects,bindings/main.c runtime/base/pool.c)
	@ln -sfn $(if $(SANITIZE),../)../lua $(BUILD)/lua
	@$(LINK) $^ $(shell pkg-config --libs lua5.4) -o $@

-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
