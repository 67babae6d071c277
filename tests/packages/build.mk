# make test-packages    installs the package, a clone and a rock outside the checkout, and uses each;
#                       then starts the package's service under a real systemd

.PHONY: test-packages
test-packages: deb
	@packaging/ensure-packages packages
	@tests/packages/run build/perilune_$(VERSION)_*.deb
	@tests/packages/systemd build/perilune_$(VERSION)_*.deb
