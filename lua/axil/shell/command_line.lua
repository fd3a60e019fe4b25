-- Parses the command line, which follows that of lua.
local spelling = require "axil.util.spelling"

local command_line = {}

command_line.HELP = [=[
Usage: axil [options] [script.lua [key=value ...]]

Evolves Einstein's equations in axisymmetry, as a Lua script says. With no script,
it gives a prompt, or runs its standard input if that is not a terminal.
Under mpirun the script runs once, and the ranks share its refined meshes.

  -e code        run the code, before the script; may be repeated
  -i             give a prompt after the script, even if that fails
  -              take the script from the standard input
  --             end the options
  -v, --version  print the version and the instruction set in use
  -h, --help     print this text

Each key=value overrides a default that the script gives to axil.parameters, and
'axil script.lua --help' lists those. At the prompt, help() lists the functions.

Environment:
  OMP_NUM_THREADS  the number of threads (default: one for each free core)
  AXIL_ISA         avx512, avx2 or baseline (default: the widest there is)
  AXIL_HISTORY     the prompt's history file (default: ~/.axil_history)
  AXIL_PLOT        plain, color, truecolor or sixel (default: to suit the terminal)

Exit status: 0 done, 1 error in the script, 2 wrong usage, 3 the evolution failed
or met a limit on levels or memory, 75 stopped with a checkpoint (run it again),
130 interrupted by Ctrl-C.
]=]

---@class axil.Command
---@field statements string[] the code of each -e
---@field script? string a path, or "-" for the standard input
---@field words string[] what follows the script
---@field arg table<integer, string> the whole line, with the words from index 1
---@field interactive? boolean
---@field help? boolean
---@field version? boolean

local FLAGS = {
  ["-i"] = "interactive",
  ["-h"] = "help", ["--help"] = "help",
  ["-v"] = "version", ["--version"] = "version",
}

---Reads the options into the command.
---@param argv string[]
---@param command axil.Command
---@return integer? next the index of the first word after them
---@return string? mistake
local function parse_options(argv, command)
  local i = 1
  while argv[i] and argv[i]:find("^%-.") do
    local option = argv[i]
    i = i + 1
    if option == "--" then
      break
    elseif FLAGS[option] then
      command[FLAGS[option]] = true
    elseif option == "-e" then
      if not argv[i] then return nil, "-e needs code to run, as in -e 'print(1)'" end
      table.insert(command.statements, argv[i])
      i = i + 1
    elseif option:find("^%-e") then
      table.insert(command.statements, option:sub(3))
    else
      local nearest = #option > 2 and spelling.nearest(option, { "--help", "--version" })
      return nil, ("unknown option '%s'%s"):format(option,
        nearest and ("; did you mean '%s'?"):format(nearest) or "")
    end
  end
  return i
end

---@param word string
---@return boolean
local function is_setting(word)
  if not word:find("^[%a_][%w_.]*=") then return false end
  local file <close> = io.open(word)
  return not file
end

---@param argv string[] from index 0
---@param at_terminal boolean whether the standard input is a terminal
---@return axil.Command?
---@return string? mistake
function command_line.parse(argv, at_terminal)
  local command = { statements = {} }
  local first, mistake = parse_options(argv, command)
  if not first then return nil, mistake end

  local zero = 0
  if argv[first] and is_setting(argv[first]) then
    if not command.statements[1] then
      return nil, ("the script must come before '%s'"):format(argv[first])
    end
    zero = first - 1
  elseif argv[first] then
    command.script, zero = argv[first], first
  elseif not (command.statements[1] or command.interactive or command.version) then
    if at_terminal then command.interactive = true else command.script = "-" end
  end
  command.arg = table.move(argv, 0, #argv, -zero, {})
  command.words = zero > 0 and table.move(argv, zero + 1, #argv, 1, {}) or {}
  return command
end

return command_line
