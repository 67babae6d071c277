# Other people's software, to check the emulator against. Both builds share one copy.
.PHONY: peers
peers: build/peers

# `make test` fetches them before its sanitized build, which then finds them in place.
test-binaries: build/peers

build/peers: tests/peers/fetch
	@echo "  GET LCDd, lcd4linux, lrzsz and Mosquitto"
	@tests/peers/fetch $@
