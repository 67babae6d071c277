-- main.lua WHAT: prints something that is generated from the command table or the argument parsers.
-- WHAT is a module of this folder. Run it from the top of the checkout.
package.path = "docs/?.lua;" .. package.path

local what = ...
assert(io.stdout:write(require("generate." .. what)()))
assert(io.stdout:flush())
