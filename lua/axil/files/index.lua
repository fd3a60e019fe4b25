-- The XDMF index of a directory of snapshots. A new snapshot is added to its end, so that each
-- costs the same however many there are.
local container = require "axil.files.container"
local directory = require "axil.files.directory"
local replacement = require "axil.util.replacement"
local system = require "axil.native.system"
local tables = require "axil.util.tables"
local tree = require "axil.files.tree"
local xdmf = require "axil.files.xdmf"

local index = {}

-- With each new snapshot, so many earlier ones are looked for, in case the user has removed them.
local CHECKED_EACH_TIME = 8

---@class axil.Index what a run knows of the index that it wrote
---@field numbers integer[] of the snapshots that it lists
---@field bytes integer
---@field checked integer the place in `numbers` of the one that was last looked for

---@param path string
---@param number integer
---@return string
local function grid_from_file(path, number)
  local file <close> = container.open("", directory.file(path, number), "snapshot")
  local blocks = tree.members(file, "/").blocks and tree.read(file, "/blocks")
  local shape = blocks or tree.read(file, "/parameters/grid")
  local fields = tables.sorted_keys(tree.members(file, "/fields"))
  return xdmf.grid { file = directory.name(number), t = tree.value(file, "/", "t"), nr = shape.nr,
    nz = shape.nz, blocks = blocks and #blocks.level, fields = fields }
end

---The grids that the present index holds, by number.
---@param path string
---@return table<integer, string>
local function listed_grids(path)
  local file <close> = io.open(path .. directory.INDEX, "rb")
  local grids = {}
  for grid, name in xdmf.grids(file and file:read("a") or "") do
    grids[tonumber(name:match("^%d+")) or false] = grid
  end
  return grids
end

---Writes the index of the snapshots that are there. One that cannot be read is left out.
---@param owner string
---@param path string
---@param known? table<integer, string> grids that need not be read from their files
---@return axil.Index
function index.write(owner, path, known)
  local grids, numbers = {}, {}
  for _, number in ipairs(directory.numbers(path) or {}) do
    local readable, grid = true, known and known[number]
    if not grid then readable, grid = pcall(grid_from_file, path, number) end
    if readable then grids[#grids + 1], numbers[#numbers + 1] = grid, number end
  end
  local text = xdmf.history(grids)
  replacement.write(owner, path .. directory.INDEX, text)
  return { numbers = numbers, bytes = #text, checked = 0 }
end

---@param path string
---@param written axil.Index
---@return boolean
local function lists_no_missing(path, written)
  local numbers = written.numbers
  for k = 0, math.min(CHECKED_EACH_TIME, #numbers) do
    written.checked = written.checked % #numbers + 1
    if not system.kind(directory.file(path, numbers[k == 0 and 1 or written.checked])) then
      return false
    end
  end
  return true
end

---One write puts the grid and the closing tags in place. If it fails, the tags are put back.
---@param file file*
---@param bytes integer the file's size
---@param grid string
---@return boolean
local function append(file, bytes, grid)
  file:setvbuf("no")
  local place = bytes - #xdmf.HISTORY_END
  if file:seek("set", place) and file:write(grid .. xdmf.HISTORY_END) then return true end
  local spilled = file:seek("end") - bytes
  file:seek("set", place)
  file:write(xdmf.HISTORY_END .. (" "):rep(spilled))
  return false
end

---Adds the newest snapshot.
---@param owner string
---@param path string
---@param written? axil.Index from the call for the snapshot before it
---@param number integer
---@param grid string
---@return axil.Index
function index.add(owner, path, written, number, grid)
  local file <close> = written and io.open(path .. directory.INDEX, "r+b")
  if not (written and file and file:seek("end") == written.bytes
    and (written.numbers[#written.numbers] or number) < number) then
    return index.write(owner, path)
  elseif not (lists_no_missing(path, written) and append(file, written.bytes, grid)) then
    return index.write(owner, path, listed_grids(path))
  end
  table.insert(written.numbers, number)
  written.bytes = written.bytes + #grid
  return written
end

return index
