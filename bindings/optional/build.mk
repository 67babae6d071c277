# Never unloaded, because the terminal database keeps its tables in static variables.
LIBS_editor = -ledit -Wl,-z,nodelete
LIBS_http_server = -lmicrohttpd
$(BUILD)/lib/perilune/core/editor.so $(BUILD)/lib/perilune/core/http_server.so: \
  $(call objects,bindings/binding.c runtime/base/buffer.c)

# Never unloaded, because a thread of theirs may still be looking up a name.
LIBS_curl = -lcurl -lssl -lcrypto -pthread -Wl,-z,nodelete
LIBS_mosquitto = -lmosquitto -lcrypto -pthread -Wl,-z,nodelete
$(BUILD)/lib/perilune/core/curl.so $(BUILD)/lib/perilune/core/mosquitto.so: \
  $(call objects,bindings/binding.c runtime/base/buffer.c)
