# Never unloaded, because the terminal database keeps its tables in static variables.
LIBS_editor = -ledit -Wl,-z,nodelete
LIBS_http_server = -lmicrohttpd
$(BUILD)/lib/perilune/core/editor.so $(BUILD)/lib/perilune/core/http_server.so: \
  $(call objects,bindings/binding.c runtime/base/buffer.c)
