-- What the specs of checkpoints and snapshots share.
local State = require "axil.core.state"
local support = require "support"
local tables = require "axil.util.tables"

local helpers = {}

function helpers.small(changes)
  return axil.simulation(tables.merged({ dimension = 5, grid = { nr = 16, nz = 12, circle = 2 },
    data = axil.data.gaussian { amplitude = 0.05, width = 0.5 } }, changes))
end

-- The same, on three levels.
function helpers.refined()
  return helpers.small { refine = { levels = 2,
    boxes = { { r = { 0, 0.1 }, z = { 0, 0.1 }, level = 2 } } } }
end

-- The uniform one, as the start of a script.
helpers.SMALL = [[local sim = axil.simulation { dimension = 5,
  grid = { nr = 16, nz = 12, circle = 2 },
  data = axil.data.gaussian { amplitude = 0.05, width = 0.5 } }
]]

-- The bytes, with the bits of a mask flipped in one of them.
function helpers.flipped(bytes, at, mask)
  return bytes:sub(1, at - 1) .. string.char(bytes:byte(at) ~ mask) .. bytes:sub(at + 1)
end

-- How far Lua's heap grows during a call, as a share of a simulation's fields, and the result.
function helpers.heap_growth(sim, f, ...)
  local grid = sim.parameters.grid
  local kilobytes = #State.find(sim).evolution:fields() * grid.nr * grid.nz * 8 / 1024
  collectgarbage()
  local before, most = collectgarbage("count"), 0
  debug.sethook(function() most = math.max(most, collectgarbage("count")) end, "r")
  local result = f(...)
  debug.sethook()
  return (most - before) / kilobytes, result
end

function helpers.gif_frames(path)
  return (select(2, support.read(path):gsub("\0!\249\4", "")))
end

return helpers
