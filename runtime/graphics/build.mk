# The built-in faces are converted from the misc-fixed fonts, by the runtime's own font loader.
# The fallback fonts are read from the same folder at run time.
FONT_FOLDER ?= /usr/share/fonts/X11/misc
DEFINES += -DPL_FONT_FOLDER='"$(FONT_FOLDER)"'

FACES_SOURCES := $(wildcard runtime/base/*.c) $(patsubst %,runtime/graphics/%.c, \
  generate/faces generate/symbols \
  bitmap canvas shapes device_font font font_device font_freetype font_load)

$(BUILD)/generated/faces: $(call objects,$(FACES_SOURCES))
	@mkdir -p $(@D)
	@$(LINK) $^ $(RUNTIME_LIBS) -o $@

$(BUILD)/generated/faces.inc: $(BUILD)/generated/faces
	@echo "  GEN $@"
	@$< > $@

$(call objects,runtime/graphics/font_builtin.c): $(BUILD)/generated/faces.inc
build/fuzz/objects/runtime/graphics/font_builtin.o: $(BUILD)/generated/faces.inc

# libpng and giflib are for runtime/graphics alone; giflib has no pkg-config file.
LIBRARIES += libpng zlib
RUNTIME_LIBS += -lgif

# FreeType and the image libraries stay out of perilune.so: an app loads only those that it needs.
$(patsubst %,$(BUILD)/lib/perilune/core/%.so,codecs font_files qr): \
  $(call objects,bindings/binding.c bindings/canvas.c bindings/font.c) $(BUILD)/libruntime.a
LIBS_codecs = $(RUNTIME_LIBS)
LIBS_font_files = $(RUNTIME_LIBS)
LIBS_qr = $(RUNTIME_LIBS)
