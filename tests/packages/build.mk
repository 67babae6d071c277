# make test-packages    installs the package, a clone and a rock outside the checkout, and uses each

.PHONY: test-packages
test-packages: deb
	@packaging/ensure-packages packages
	@tests/packages/run build/perilune_$(VERSION)_*.deb
