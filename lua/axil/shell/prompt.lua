-- The read, evaluate and print loop.
local completion = require "axil.shell.completion"
local editor = require "axil.native.editor"
local ending = require "axil.util.ending"
local entry = require "axil.shell.entry"
local errors = require "axil.util.errors"
local failure = require "axil.shell.failure"
local help = require "axil.shell.help"
local history = require "axil.shell.history"
local pretty = require "axil.shell.pretty"
local signals = require "axil.util.signals"
local system = require "axil.native.system"

local prompt = {}

local FIRST, CONTINUED = "axil> ", "  ... "

---@class axil.Input
---@field read fun(label: string, earlier: string): string?, "interrupt"|"end"|nil
---@field remember fun(text: string)

---@return axil.Input
local function terminal_input()
  local saved = history.open(history.default_path())
  for _, text in ipairs(saved.entries) do editor.remember(text) end
  return {
    read = function(label, earlier)
      local line, reason = editor.read(label, function(before, word)
        return completion.candidates(earlier .. before, word)
      end)
      -- The end of a dropped terminal's input may come before SIGHUP does.
      if not system.is_terminal("stdin") then ending.leave("HUP") end
      return line, reason
    end,
    remember = function(text)
      if saved:add(text) then editor.remember(text) end
    end,
  }
end

---Input from a pipe or a file, which gets no labels, so that the output is the results alone.
---@return axil.Input
local function piped_input()
  return {
    read = function()
      local ok, line = signals.xpcall(io.stdin.read, failure.describe, io.stdin)
      if not ok then return nil, "interrupt" end
      if not line then return nil, "end" end
      return (line:gsub("^\u{FEFF}", ""):gsub("\r$", ""))
    end,
    remember = function() end,
  }
end

---Reads lines until they make a whole entry.
---@param input axil.Input
---@param name string
---@return string? text nil at the end of the input
---@return function? chunk
---@return string? message a syntax error
local function read_entry(input, name)
  local earlier = ""
  while true do
    io.stdout:flush()
    local line, reason = input.read(earlier == "" and FIRST or CONTINUED, earlier)
    if line then
      local chunk, message = entry.compile(earlier .. line, name)
      if chunk or message then return earlier .. line, chunk, message end
      earlier = earlier .. line .. "\n"
    elseif earlier == "" then
      if reason == "end" then return nil end
    elseif reason == "end" then
      return earlier:sub(1, -2), nil, select(2, load(earlier, name))
    else
      input.remember(earlier:sub(1, -2))
      earlier = ""
    end
  end
end

---@param chunk function
local function evaluate(chunk)
  local results = table.pack(chunk())
  if results.n == 0 then return end
  if results.n == 1 and rawequal(results[1], help) then
    help()
    return
  end
  if results[1] ~= nil then rawset(_G, "_", results[1]) end
  for i = 1, results.n do results[i] = pretty.format(results[i]) end
  io.stdout:write(table.concat(results, "\t"), "\n")
end

---Reports a failure, less the position of an entry that has only one line.
---@param caught axil.Problem|string
---@param text string
---@param name string
local function report(caught, text, name)
  local problem = type(caught) == "table" and caught
    or { message = caught, status = errors.exit_status(caught), frames = {} }
  local own_position = name:sub(2) .. ":1: "
  local one_line, frames = not text:find("\n"), problem.frames
  if one_line and problem.message:sub(1, #own_position) == own_position then
    problem.message = problem.message:sub(#own_position + 1)
  end
  if one_line and frames[#frames] == own_position .. "in the main chunk" then
    frames[#frames] = nil
  end
  if problem.status == errors.EXIT.interrupted then io.stderr:write("\n") end
  failure.report(problem, problem.status == errors.EXIT.interrupted and "" or "error: ")
end

---@param text string
---@return boolean
local function is_farewell(text)
  local word = text:match("^%s*(%a+)%s*$") or text:match("^%s*(%a+)%(%)%s*$")
  return (word == "exit" or word == "quit") and rawget(_G, word) == nil
end

---Runs the prompt until the input ends.
---@return integer? status if something other than the user ended it
function prompt.run()
  local input = system.is_terminal("stdin") and terminal_input() or piped_input()
  for number = 1, math.maxinteger do
    local name = ("=prompt[%d]"):format(number)
    local text, chunk, problem = read_entry(input, name)
    if not text or is_farewell(text) then return nil end
    input.remember(text)
    local ok = false
    if chunk then ok, problem = signals.xpcall(evaluate, failure.describe, chunk) end
    if not ok then report(problem, text, name) end
    if signals.terminating() then return not ok and problem.status or errors.EXIT.resume end
    local fleeting = ok and entry.fleeting_local(text)
    if fleeting then
      io.stderr:write(("hint: the local '%s' ends with this entry; leave out 'local' to keep it\n")
        :format(fleeting))
    end
  end
end

return prompt
