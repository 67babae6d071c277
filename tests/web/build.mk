# make test-web    drives the simulator's page in headless Chromium; screenshots go to build/web

.PHONY: test-web
test-web: all
	@packaging/ensure-packages test web
	@mkdir -p $(BUILD)/web
	@tests/busted $(BUILD) $(SPEC_FLAGS) tests/web
