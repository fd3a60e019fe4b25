-- Runs the scripts beside it, which open axil's files as other programs do.
local expect = require "expect"
local support = require "support"

local python = {}

-- The system's interpreter, which has Debian's h5py.
local PYTHON = "/usr/bin/python3"

-- The prefix of a ParaView that is unpacked and not installed.
local paraview = os.getenv("AXIL_PARAVIEW")

function python.has_xdmf_readers()
  return paraview or support.run { PYTHON, "-c", "import vtkmodules.vtkIOXdmf3" }.status == 0
end

function python.run(directory, script, ...)
  local run = support.run({ PYTHON, "-B", support.root .. "/tests/files/" .. script, ... },
    { cwd = directory, env = paraview and { PYTHONPATH = paraview .. "/lib/python3/dist-packages",
      LD_LIBRARY_PATH = paraview .. "/lib/x86_64-linux-gnu" } })
  assert(run.status == 0, run.stdout .. run.stderr)
  return run.stdout
end

-- Each case is Python code that edits a copy of good.h5, and a pattern for the reader's complaint.
function python.assert_edits_refused(directory, read, cases)
  local edits = {}
  for k, case in ipairs(cases) do edits[k] = case[1] end
  python.run(directory, "edit.py", table.unpack(edits))
  for k, case in ipairs(cases) do
    local message = expect.error_of(read, ("%s/%d.h5"):format(directory, k))
    assert(message:find(("axil%%.%%a+: cannot read '.*/%d.h5': .*%s"):format(k, case[2])), message)
  end
end

return python
