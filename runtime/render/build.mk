FUZZ_LIBS_manifest = $(shell pkg-config --libs lua5.4)
