-- XDMF, which tells ParaView and VisIt what is in a snapshot.
local xdmf = {}

---@class axil.Description of one snapshot
---@field file string its name, in the directory of the XDMF file
---@field t number
---@field nr integer cells of the grid, or of one block
---@field nz integer
---@field blocks? integer how many there are, on a refined mesh
---@field fields string[]

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;",
  ["'"] = "&apos;" }

---@param text string
---@return string
local function escaped(text)
  return (text:gsub("[&<>\"']", ENTITIES))
end

---Whether XDMF can refer to a file of this name. A colon ends the name, and XML is Unicode.
---@param name string
---@return boolean
function xdmf.can_name(name)
  return utf8.len(name) ~= nil and not name:find("[:\0-\31]")
end

---@param snapshot axil.Description
---@param dimensions string|integer
---@param path string
---@param kind? string of its numbers, if they are not doubles
---@return string
local function data(snapshot, dimensions, path, kind)
  -- Without "./", a reader would drop a name's leading spaces.
  return ('    <DataItem Format="HDF" %s Dimensions="%s">./%s:%s</DataItem>'):format(
    kind or 'NumberType="Float" Precision="8"', dimensions, escaped(snapshot.file), escaped(path))
end

---A uniform grid: the cells' centres are its nodes.
---@param snapshot axil.Description
---@return string[] lines, string dimensions of a field
local function rectangle(snapshot)
  -- Dimensions come slowest first, but the geometry's axes come fastest first.
  local shape = ("%d %d"):format(snapshot.nz, snapshot.nr)
  return {
    ('  <Topology TopologyType="2DRectMesh" Dimensions="%s"/>'):format(shape),
    '  <Geometry GeometryType="VXVY">',
    data(snapshot, snapshot.nr, "/r"),
    data(snapshot, snapshot.nz, "/z"),
    "  </Geometry>",
  }, shape
end

---A refined mesh. A grid for each block would make the text grow with their number.
---@param snapshot axil.Description
---@return string[] lines, integer dimensions of a field
local function tiling(snapshot)
  local cells = snapshot.blocks * snapshot.nr * snapshot.nz
  local corners = snapshot.blocks * (snapshot.nr + 1) * (snapshot.nz + 1)
  return {
    ('  <Topology TopologyType="Quadrilateral" NumberOfElements="%d">'):format(cells),
    data(snapshot, cells .. " 4", "/tiling/quadrilaterals", 'NumberType="Int" Precision="4"'),
    "  </Topology>",
    '  <Geometry GeometryType="XY">',
    data(snapshot, corners .. " 2", "/tiling/corners"),
    "  </Geometry>",
  }, cells
end

---One snapshot, with r along x and z along y.
---@param snapshot axil.Description
---@return string
function xdmf.grid(snapshot)
  local lines, dimensions = (snapshot.blocks and tiling or rectangle)(snapshot)
  for _, name in ipairs(snapshot.fields) do
    lines[#lines + 1] = ('  <Attribute Name="%s" Center="%s">\n%s\n  </Attribute>'):format(
      escaped(name), snapshot.blocks and "Cell" or "Node",
      data(snapshot, dimensions, "/fields/" .. name))
  end
  return ('<Grid Name="spacetime" GridType="Uniform">\n  <Time Value="%.17g"/>\n%s\n</Grid>\n')
    :format(snapshot.t, table.concat(lines, "\n"))
end

local START = '<?xml version="1.0" encoding="UTF-8"?>\n<Xdmf Version="2.0">\n<Domain>\n'
local END = "</Domain>\n</Xdmf>\n"

---@param grid string
---@return string
function xdmf.document(grid)
  return START .. grid .. END
end

xdmf.HISTORY_END = "</Grid>\n" .. END

---The document of several grids, as the history of one.
---@param grids string[]
---@return string
function xdmf.history(grids)
  return START .. '<Grid Name="history" GridType="Collection" CollectionType="Temporal">\n'
    .. table.concat(grids) .. xdmf.HISTORY_END
end

---Iterates over the grids of a document that was written here, each with the name of its file.
---@param text string
---@return fun(): string, string
function xdmf.grids(text)
  return text:gmatch('(<Grid Name="spacetime".->%./([^:]*):.-</Grid>\n)')
end

return xdmf
