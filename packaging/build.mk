# make install      into PREFIX, below DESTDIR if that is given; make uninstall takes it away
# make deb          builds build/perilune_VERSION_ARCHITECTURE.deb

PREFIX ?= /usr/local
INSTALLER = PREFIX="$(PREFIX)" DESTDIR="$(DESTDIR)" packaging/install

.PHONY: install uninstall install-rock deb

install: all
	@$(INSTALLER) all

uninstall:
	@$(INSTALLER) remove

# LuaRocks names the folders.
install-rock: binaries
	@BINDIR="$(BINDIR)" LUADIR="$(LUADIR)" LIBDIR="$(LIBDIR)" $(INSTALLER) runtime

deb: all
	@packaging/ensure-packages deb
	@packaging/debian/build $(VERSION)
