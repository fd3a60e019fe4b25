-- What the executable does with its command line.
local chunks = require "axil.shell.chunks"
local command_line = require "axil.shell.command_line"
local ending = require "axil.util.ending"
local errors = require "axil.util.errors"
local failure = require "axil.shell.failure"
local locals = require "axil.shell.locals"
local signals = require "axil.util.signals"
local standard_library = require "axil.shell.standard_library"
local system = require "axil.native.system"
local words = require "axil.shell.words"

local shell = {}

---@param instruction_set string
---@return string
local function version_line(instruction_set)
  return ("axil %s (%s, %s)"):format(require "axil.native.version", _VERSION, instruction_set)
end

---@param chunk function?
---@param message? string why there is no chunk
---@return function
local function compiled(chunk, message)
  return chunk or error(message, 0)
end

---Runs each -e, then the script.
---@param command axil.Command
local function run_code(command)
  local queue = {}
  for i, code in ipairs(command.statements) do
    queue[i] = { name = i == 1 and "=(command line)" or ("=(command line %d)"):format(i),
                 text = code }
  end
  if command.script then
    local path = command.script ~= "-" and command.script or nil
    local bytes, message = chunks.read(path)
    if not bytes then errors.raise_with_status(errors.EXIT.usage, "%s", message) end
    local name = path and "@" .. path or "=stdin"
    local text, reason = chunks.decode(bytes, name)
    queue[#queue + 1] = { name = name, text = text or error(reason, 0), is_script = true }
  end
  for _, code in ipairs(queue) do words.note_code(code.text, code.is_script) end
  if not command.interactive then words.require_reader() end
  for _, code in ipairs(queue) do
    local chunk = compiled(chunks.compile(code.text, code.name))
    if command.interactive then chunk = locals.watch(code.text, code.name) or chunk end
    chunk(table.unpack(code.is_script and command.words or {}))
  end
  words.require_used()
end

---@param command axil.Command
---@return integer status
local function run(command)
  local ok, problem = signals.xpcall(run_code, function(value)
    if command.interactive then locals.capture_stack() end
    return failure.describe(value)
  end, command)
  return ok and 0 or failure.report(problem, "axil: ")
end

---Saves what is unsaved, and answers a signal that has waited for the end.
---@param status integer
---@return integer status
local function finish(status)
  local cause = signals.terminating()
  local whole = ending.save(status ~= 0, cause and "SIG" .. cause)
  local waiting = signals.take()
  if waiting and status == 0 then signals.die(waiting) end
  return status == 0 and not whole and errors.EXIT.script or status
end

---@param message string
---@return integer status
local function wrong_usage(message)
  io.stderr:write("axil: ", message, "\n")
  return errors.EXIT.usage
end

---@param argv string[] from index 0
---@return integer status
function shell.main(argv)
  local at_terminal = system.is_terminal("stdin")
  local command, mistake = command_line.parse(argv, at_terminal)
  if not command then return wrong_usage(mistake .. "\nTry 'axil --help'.") end
  if command.help then
    io.stdout:write(command_line.HELP)
    return 0
  end
  local instruction_set, bad_setting = require("axil.native.kernel").instruction_set()
  if not instruction_set then return wrong_usage(bad_setting) end
  if command.version then
    print(version_line(instruction_set))
    if not (command.script or command.interactive or command.statements[1]) then return 0 end
  end

  standard_library.adjust()
  _G.axil = require "axil"
  _G.help = _G.axil.help
  _G.arg = words.start(command.words, command.arg)
  local rescue = command.interactive and require "axil.shell.rescue"
  if rescue then ending.watch_prompt(rescue.save) end
  local status = run(command)
  if not rescue or signals.terminating() then return finish(status) end

  if at_terminal and not command.version then
    print(version_line(instruction_set) .. ". help() shows the way; Ctrl-D leaves.")
  end
  rescue.announce()
  locals.expose()
  -- Where nobody watches, a failure must still show in the status.
  return finish(require("axil.shell.prompt").run() or at_terminal and 0 or status)
end

return shell
