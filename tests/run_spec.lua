-- Runs busted inside axil: axil tests/run_spec.lua tests/spec/schema_spec.lua
local tests = arg[0]:match("^(.*)/") or "."
package.path = tests .. "/helpers/?.lua;" .. tests .. "/?.lua;" .. package.path
require "busted.runner" { standalone = false }
