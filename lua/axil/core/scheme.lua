-- What the paper's scheme changes among the options of a simulation.
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"
local tables = require "axil.util.tables"

local scheme = {}

---@param options table of a simulation
---@return "default" | "paper"
function scheme.of(options)
  return options.scheme or options.formulation == "reduced" and "paper" or "default"
end

---Says so, if one of the values belongs to the other scheme.
---@param name string the scheme in use
---@param values table
---@return string?
function scheme.mismatch(name, values)
  local paper = name == "paper"
  local wrong = values.order and paper ~= (values.order == 2) and "order"
    or not paper and (values.formulation == "reduced" and "formulation"
      or values.max_residual and "max_residual")
  if paper and values.refine then return [['refine' needs scheme = "default"]] end
  return wrong and ('%s = %s needs scheme = "%s"'):format(wrong, schema.show(values[wrong]),
    paper and "default" or "paper") or nil
end

---Refuses what the paper's scheme cannot do.
---@param checked table
function scheme.check_paper(checked)
  if checked.dimension > 6 then
    errors.raise("axil.simulation: the paper's scheme needs 'dimension' <= 6. Above that its "
      .. "differences are unstable at the axis; the default scheme's are not")
  elseif checked.grid.r_uniform then
    errors.raise([[axil.simulation: 'grid.r_uniform' needs scheme = "default"]])
  end
end

---A grid with the paper's defaults, which come before the usual ones.
---@param grid table as checked
---@return table
function scheme.paper_grid(grid)
  return tables.merged(
    { r_uniform = false, r_scale = 1, z_scale = grid.circle and grid.circle / 2 }, grid)
end

scheme.PAPER_COURANT = 0.25

return scheme
