-- What the specs of checkpoints and snapshots share.
local state = require "axil.simulation.state"
local support = require "support"

local helpers = {}

function helpers.small(changes)
  local options = { dimension = 5, grid = { nr = 16, nz = 12, circle = 2 },
    data = axil.data.gaussian { amplitude = 0.05, width = 0.5 } }
  for key, value in pairs(changes or {}) do options[key] = value end
  return axil.simulation(options)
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

-- A text that differs if any bit of some plain data does.
function helpers.exact(value)
  if math.type(value) == "float" then return ("%q"):format(string.pack("d", value)) .. "f" end
  if type(value) == "userdata" then
    local rows = {}
    for j = 1, value:shape() do rows[j] = value:row(j) end
    return "array" .. helpers.exact(rows)
  end
  if type(value) ~= "table" then return ("%q"):format(value) end
  local parts = {}
  for key, item in pairs(value) do
    parts[#parts + 1] = helpers.exact(key) .. "=" .. helpers.exact(item)
  end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

-- Whether two simulations have the same blocks, and the very same numbers on them.
function helpers.same_fields(a, b)
  local first, second = state.export(state.find(a)), state.export(state.find(b))
  if helpers.exact(first.blocks) ~= helpers.exact(second.blocks) then return false end
  for _, name in ipairs(state.find(a).evolution:fields()) do
    for k = 1, #first.blocks do
      if first.field(name)(k) ~= second.field(name)(k) then return false end
    end
  end
  return true
end

function helpers.same_state(a, b)
  local first, second = state.export(state.find(a)), state.export(state.find(b))
  first.field, second.field = nil, nil
  return helpers.exact(first) == helpers.exact(second) and helpers.same_fields(a, b)
end

function helpers.error_of(f, ...)
  local succeeded, message = pcall(f, ...)
  assert(not succeeded, "an error was expected")
  return message
end

-- What a function writes to stderr.
function helpers.warnings_of(f)
  local original, parts = io.stderr, {}
  io.stderr = { write = function(_, ...) -- luacheck: ignore 122
    parts[#parts + 1] = table.concat { ... }
  end }
  local succeeded, message = pcall(f)
  io.stderr = original -- luacheck: ignore 122
  assert(succeeded, message)
  return table.concat(parts)
end

function helpers.listing(path)
  return (support.run({ "ls", "-A", path }, { env = { LC_ALL = "C" } }).stdout:gsub("\n", " "))
end

-- The system's interpreter, which has Debian's h5py.
local PYTHON = "/usr/bin/python3"

-- The prefix of a ParaView that is unpacked and not installed.
local paraview = os.getenv("AXIL_PARAVIEW")

function helpers.has_xdmf_readers()
  return paraview or support.run { PYTHON, "-c", "import vtkmodules.vtkIOXdmf3" }.status == 0
end

function helpers.python(directory, script, ...)
  local run = support.run({ PYTHON, "-B", support.root .. "/tests/files/" .. script, ... },
    { cwd = directory, env = paraview and { PYTHONPATH = paraview .. "/lib/python3/dist-packages",
      LD_LIBRARY_PATH = paraview .. "/lib/x86_64-linux-gnu" } })
  assert(run.status == 0, run.stdout .. run.stderr)
  return run.stdout
end

-- Each case is Python code that edits a copy of good.h5, and a pattern for the reader's complaint.
function helpers.assert_edits_refused(directory, read, cases)
  local edits = {}
  for k, case in ipairs(cases) do edits[k] = case[1] end
  helpers.python(directory, "edit.py", table.unpack(edits))
  for k, case in ipairs(cases) do
    local message = helpers.error_of(read, ("%s/%d.h5"):format(directory, k))
    assert(message:find(("axil%%.%%a+: cannot read '.*/%d.h5': .*%s"):format(k, case[2])), message)
  end
end

return helpers
