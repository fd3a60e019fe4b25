-- Runs examples/black_string.lua, and reads the table that it prints.
local assert = require "luassert"
local support = require "support"

local strings = {}

-- Returns the rows, each as { t, area, first, second, neck }, and the warnings.
function strings.run(directory, ...)
  local run = support.run_axil({ support.root .. "/examples/black_string.lua", ... },
    { cwd = directory })
  assert.equal(0, run.status, run.stderr)
  local rows = {}
  for t, area, first, second, neck in run.stdout:gmatch("\n *(%d+)" .. (" +(%S+)"):rep(4)) do
    rows[#rows + 1] = { t = tonumber(t), area = tonumber(area), first = tonumber(first),
      second = tonumber(second), neck = tonumber(neck) }
  end
  return rows, support.warnings(run)
end

return strings
