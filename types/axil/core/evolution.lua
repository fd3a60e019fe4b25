---@meta
-- src/bind/evolution.c and src/bind/sampling.c

---@class axil.Evolution
local Evolution = {}

---@param gauge_fields { name: string, parity_r: integer, parity_z: integer }[]
---@param graph axil.Graph
---@param nodes axil.Node[]
---@param names string[]
---@return true?
---@return string? unknown_variable
function Evolution:set_model(gauge_fields, graph, nodes, names) end

---@param courant number
---@param dissipation number
---@param tolerance? number
function Evolution:set_scheme(courant, dissipation, tolerance) end

---@return number t
---@return number proper_time
---@return integer steps
---@return number time_step
function Evolution:clock() end

---@param t number
---@param proper_time number
---@param steps integer
function Evolution:set_clock(t, proper_time, steps) end

---@return axil.Failure?
function Evolution:flaw() end

---@param t number
---@param proper_time number
---@param steps number
---@param seconds number
---@return axil.Failure?
function Evolution:advance(t, proper_time, steps, seconds) end

---@return number total
---@return integer sweeps
---@return axil.Array
function Evolution:residual() end

---@return string[]
function Evolution:fields() end

---@param field string
---@return axil.Array
function Evolution:read(field) end

---@param field string
---@param values axil.Array
function Evolution:write(field, values) end

---@param cut integer[]
---@return integer[]
function Evolution:excise(cut) end

---@return boolean
function Evolution:has_centre() end

function Evolution:close() end

---@param graph axil.Graph
---@param nodes axil.Node[]
---@param excised? number
---@return axil.Array[]?
---@return string? unknown_variable
function Evolution:on_cells(graph, nodes, excised) end

---@param graph axil.Graph
---@param nodes axil.Node[]
---@param r axil.Array
---@param z axil.Array
---@param paired? boolean
---@return axil.Array[]?
---@return string? unknown_variable
function Evolution:at_points(graph, nodes, r, z, paired) end

---@param graph axil.Graph
---@param nodes axil.Node[]
---@param fields string[]
---@param given? axil.Array
---@return true?
---@return string? unknown_variable
function Evolution:assign(graph, nodes, fields, given) end

---@param axis "r"|"z"
---@return axil.Array positions
---@return axil.Array widths
function Evolution:axis(axis) end

---@param variable string
---@return integer?
function Evolution:parity(variable) end

local evolution = {}

---@type integer
evolution.max_gauge_fields = nil

---@param settings table<string, number|boolean>
---@return axil.Evolution?
---@return string? reason
function evolution.new(settings) end

return evolution
