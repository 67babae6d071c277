LIBS_editor = -ledit
LIBS_http = -lmicrohttpd
$(BUILD)/lib/perilune/core/http.so: $(call objects,bindings/binding.c runtime/base/buffer.c)
