# make docs                      writes the generated pages and the examples' pictures
# make docs T=docs/widgets.md    only the pictures of that page

.PHONY: docs
docs: all
	@PERILUNE_UPDATE=1 PERILUNE_PAGE="$(T)" tests/busted $(BUILD) tests/spec/docs/examples_spec.lua
