-- What the specs share: scratch directories, files and child processes.
local support = {}

support.axil = assert(os.getenv("AXIL"), "set AXIL to the executable, or run the specs with ctest")
support.root = assert(os.getenv("AXIL_ROOT"), "set AXIL_ROOT to the checkout")

-- Seconds after which a test takes a wait for a hang. No valid run comes near it, however busy the
-- machine.
support.PATIENCE = 900

-- One word for the shell, whatever it holds.
function support.quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

function support.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return assert(file:read("a"))
end

-- Returns the path.
function support.write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text))
  return path
end

function support.exists(path)
  local file <close> = io.open(path, "rb")
  return file ~= nil
end

local scratch_directories = setmetatable({}, { __gc = function(paths)
  for _, path in ipairs(paths) do os.execute("rm -rf " .. support.quote(path)) end
end })

-- A new, empty directory, which is removed when the process ends.
function support.temp_dir()
  local pipe <close> = assert(io.popen("mktemp -d -t axil-test.XXXXXXXX"))
  local path = assert(pipe:read("l"))
  table.insert(scratch_directories, path)
  return path
end

local streams

-- Runs a list of words, with options { cwd = path, env = { NAME = value }, stdin = text }.
-- Returns { status =, stdout =, stderr = }; death by signal n is status 128 + n.
function support.run(words, options)
  options = options or {}
  streams = streams or support.temp_dir()
  local command = { "cd", support.quote(options.cwd or "."), "&& exec env" }
  for name, value in pairs(options.env or {}) do
    command[#command + 1] = support.quote(name .. "=" .. value)
  end
  for _, word in ipairs(words) do command[#command + 1] = support.quote(word) end
  command[#command + 1] = ("<%s >%s 2>%s"):format(
    support.quote(support.write(streams .. "/in", options.stdin or "")),
    support.quote(streams .. "/out"), support.quote(streams .. "/err"))
  local _, ending, code = os.execute(table.concat(command, " "))
  return {
    status = ending == "signal" and 128 + code or code,
    stdout = support.read(streams .. "/out"),
    stderr = support.read(streams .. "/err"),
  }
end

-- As run, with the words as the arguments of axil.
function support.run_axil(words, options)
  return support.run({ support.axil, table.unpack(words) }, options)
end

-- The names in a directory, in order, each followed by a space.
function support.listing(path)
  local listed = support.run({ "ls", "-A", path }, { env = { LC_ALL = "C" } })
  assert(listed.status == 0, listed.stderr)
  return (listed.stdout:gsub("\n", " "))
end

-- A new directory of stand-ins for programs, from the shell code of each by its name.
function support.programs(scripts)
  local directory = support.temp_dir()
  for name, code in pairs(scripts) do
    local path = support.write(directory .. "/" .. name, "#!/bin/sh\n" .. code .. "\n")
    assert(support.run { "chmod", "+x", path }.status == 0)
  end
  return directory
end

-- The environment of a child whose locale, "de", has a decimal comma.
function support.german_locale()
  local directory = support.temp_dir()
  local made = support.run { "localedef", "-i", "de_DE", "-f", "ISO-8859-1", directory .. "/de" }
  assert(made.status == 0, made.stderr)
  -- The C library never frees its copy of LOCPATH.
  return { LOCPATH = directory, LC_ALL = "de", ASAN_OPTIONS = "detect_leaks=0" }
end

-- Sends this process a signal, such as "INT", and returns once it has arrived.
function support.signal_self(name)
  -- Not os.execute, which ignores INT while it waits.
  io.popen("kill -" .. name .. " $PPID"):close()
end

-- What a figure will draw.
function support.panels(figure)
  return require("axil.plot.figure").page(figure, "test").panels
end

-- The warnings that a run of axil gave.
function support.warnings(run)
  local said = {}
  for text in run.stderr:gmatch("axil: warning: ([^\n]*)") do said[#said + 1] = text end
  return said
end

return support
