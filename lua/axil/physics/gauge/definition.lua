-- What a gauge is: a source H_a, and perhaps fields of its own that evolve beside the metric.
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local point = require "axil.physics.point"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local definition = {}

---@class axil.Gauge
---@field name string
local Gauge = { __name = "gauge", __newindex = schema.unassignable "a function in axil.gauge" }
Gauge.__tostring = function(gauge) return "gauge " .. gauge.name end

---@class axil.GaugeParts
---@field source function
---@field fields table<string, table>
---@field parameters table the resolved options

---@type table<axil.Gauge, fun(setting: axil.Setting): axil.GaugeParts>
local builders = setmetatable({}, { __mode = "k" })

definition.type = schema.registered(builders,
  "a gauge, such as axil.gauge.damped_wave {} or axil.gauge.new { source = ... }")

---@param name string
---@param build fun(setting: axil.Setting): axil.GaugeParts
---@return axil.Gauge
local function new_gauge(name, build)
  local gauge = setmetatable({ name = name }, Gauge)
  builders[gauge] = build
  return gauge
end

---@param gauge axil.Gauge
---@param setting axil.Setting
---@return axil.GaugeParts
function definition.build(gauge, setting)
  return builders[gauge](setting)
end

local of_point = schema.func("function(p)")
local first_value = schema.either(schema.number(), of_point)
definition.coefficient = schema.either(schema.number(), schema.func("function(p) or (t, R)"))

---The value of an option that is a number, a function(p) or, like kappa, a function(t, R, p).
---@param options table
---@param key string
---@param p table
---@return axil.Value
function definition.at(options, key, p)
  local value = options[key]
  if type(value) ~= "function" then return value end
  if debug.getinfo(value, "u").nparams > 1 then value = value(p.t, p.R, p) else value = value(p) end
  if not (symbol.is(value) or type(value) == "number") then
    errors.raise("the gauge's '%s' must return a number, not %s", key, schema.show(value))
  end
  return value
end

local field_options = schema.options("a gauge's field", {
  { "rate", of_point, doc = "First order: d_t of the field." },
  { "acceleration", of_point, doc = "Second order: d_t^2 of the field." },
  { "box", of_point, doc = "Second order: what the covariant wave operator on the field equals." },
  { "initial", first_value, default = 0, doc = "Its value when the gauge is set." },
  { "initial_rate", first_value, doc = "Second order: its d_t then.",
    default_text = "0" },
  { "index", schema.choice { "t", "r", "z", "none" }, default_text = "from the end of its name",
    doc = "Makes it a vector's component, which is odd across the axis for r and across z = 0 "
      .. "for z." },
})

manual.define {
  name = "gauge fields",
  usage = "fields = { W_t = { rate = function(p) return -p.W_t end } }",
  doc = "A field that a gauge evolves. Give exactly one of rate, acceleration and box. The field "
    .. "vanishes at infinity, and p holds it under its name.",
  options = field_options,
}

---@param given table
---@return table<string, table>
local function check_fields(given)
  local fields = {}
  for name, options in next, given do
    if type(name) ~= "string" or type(options) ~= "table" then
      errors.raise("axil.gauge.new: write each of the 'fields' as name = { rate = function(p) ... "
        .. "end }, or with 'acceleration' or 'box' in place of 'rate'")
    end
    schema.argument("axil.gauge.new", "each key of fields", point.name_type, name)
    if point.is_reserved(name) and not name:find("^H_[trz]$") then
      errors.raise("axil.gauge.new: p.%s exists already, so a field needs another name", name)
    end
    local field = schema.options("axil.gauge.new: field " .. name,
      field_options.list):check(options)
    if (field.rate and 1 or 0) + (field.acceleration and 1 or 0) + (field.box and 1 or 0) ~= 1 then
      errors.raise("axil.gauge.new: field %s needs exactly one of 'rate', 'acceleration' and 'box'",
        name)
    elseif field.rate and field.initial_rate then
      errors.raise("axil.gauge.new: field %s is first order, so it has no 'initial_rate'", name)
    end
    field.index = field.index or name:match("_([trz])$") or "none"
    fields[name] = field
  end
  return fields
end

local new_options = schema.options("axil.gauge.new", {
  { "source", of_point, required = true,
    doc = "Returns H_t, H_r and H_z, with their indices down. It may use no derivatives." },
  { "fields", schema.table, doc = "The gauge's own evolved fields, by name; see 'gauge fields'." },
  { "name", schema.string, default = "custom", doc = "For tables, legends and files." },
})

definition.new = manual.define({
  usage = "axil.gauge.new { source = function(p) return H_t, H_r, H_z end } -> gauge",
  doc = "A gauge of your own, which runs at the speed of the built-in ones.",
  options = new_options,
  example = [[
local slicing = axil.gauge.new {
  source = function(p) return 2 * p.alpha * math.log(p.alpha), 0, 0 end }]],
},
---@param given table
---@return axil.Gauge
function(given)
  local options = new_options:check(given)
  local parts = { source = options.source, fields = check_fields(options.fields or {}),
    parameters = {} }
  return new_gauge(options.name, function() return parts end)
end)

---@class axil.GaugeFamily
---@field name string
---@field usage string
---@field doc string
---@field options axil.Option[] a `derive` is given the simulation's setting
---@field build fun(options: table, setting: axil.Setting): table as for axil.gauge.new

---The constructor of a named gauge with options.
---@param family axil.GaugeFamily
---@return fun(given?: table): axil.Gauge
function definition.family(family)
  local name = "axil.gauge." .. family.name
  local options = schema.options(name, family.options)
  return manual.define({ name = name, usage = name .. " " .. family.usage .. " -> gauge",
    doc = family.doc, options = options }, function(given)
    local checked = options:check(given)
    return new_gauge(family.name, function(setting)
      local resolved = options:complete(checked, setting)
      local parts = definition.build(definition.new(family.build(resolved, setting)), setting)
      return { source = parts.source, fields = parts.fields, parameters = resolved }
    end)
  end)
end

definition.scale_option = { "scale", schema.number { above = 0 }, default_text = "the data's",
  doc = "The length from which the other defaults follow.",
  derive = function(_, setting) return setting.scale end }

---An option that is a number or a function, by default a multiple of a power of the scale.
---@param key string
---@param multiple number
---@param power integer
---@param doc string
---@return axil.Option
function definition.scaled(key, multiple, power, doc)
  return { key, definition.coefficient, doc = doc,
    default_text = ("%g / scale%s"):format(multiple, power == -1 and "" or "^" .. -power),
    derive = function(options) return multiple * options.scale ^ power end }
end

return definition
