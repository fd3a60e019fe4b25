-- The panel that draws series as lines.
local Series = require "axil.series"
local arguments = require "axil.plot.arguments"
local errors = require "axil.util.errors"
local label = require "axil.plot.label"
local panel = require "axil.plot.panel"
local schema = require "axil.util.schema"

local lines = {}

local STYLE = schema.choice { "line", "dashed", "points", "line_points" }

-- So few samples are measurements, such as a sweep's, and each deserves its mark.
local FEW_SAMPLES = 16

---@type axil.Option[]
lines.OPTIONS = {
  arguments.TITLE,
  { "x_label", schema.string, default_text = "the series' x_name", doc = "The horizontal label." },
  { "y_label", schema.string, default_text = "the series' name", doc = "The vertical label." },
  { "x_range", arguments.RANGE, doc = "The horizontal limits.",
    default_text = "all the data, but for the outermost cells of a slice" },
  { "y_range", arguments.RANGE, default_text = "all the data", doc = "The vertical limits." },
  { "log", schema.choice { false, true, "x", "y", "xy" }, default = false,
    doc = 'Which axes are logarithmic; true means "y". Such an axis shows absolute values.' },
  { "labels", schema.list(schema.string), default_text = "their names",
    doc = "The legend's entry for each series." },
  { "style", schema.either(STYLE, schema.list(STYLE)),
    default_text = "lines, with points if they are few", doc = "For all the series, or for each." },
  { "aspect", arguments.ASPECT, default_text = "to suit the page",
    doc = "The width of the axes over their height." },
  { "legend", schema.choice { "top right", "top left", "bottom right", "bottom left", "outside",
    false }, default_text = "where it hides nothing", doc = "Where the legend goes." },
}

---Orders "n = 64" before "n = 128".
---@param a string
---@param b string
---@return boolean
local function natural_order(a, b)
  local stem_a, number_a = a:match("^(.-)(%-?%d*%.?%d+)")
  local stem_b, number_b = b:match("^(.-)(%-?%d*%.?%d+)")
  stem_a, stem_b = stem_a or a, stem_b or b
  if stem_a ~= stem_b then return stem_a < stem_b end
  number_a, number_b = tonumber(number_a) or -math.huge, tonumber(number_b) or -math.huge
  return number_a < number_b or number_a == number_b and a < b
end

---@param value any
---@return boolean
local function is_fit(value)
  return type(value) == "table" and Series.type.accepts(rawget(value, "curve"))
    and rawget(value, "parameters") ~= nil
end

---@param owner string
---@param given any a series, a fit, or a table of them
---@return (axil.Series|axil.Fit)[] items
---@return string[]? keys their labels, if the table was not a list
local function gather(owner, given)
  if Series.type.accepts(given) or is_fit(given) then return { given } end
  if type(given) ~= "table" or getmetatable(given) or next(given) == nil then
    local shown = schema.show(given)
    errors.raise("%s: expected a series or a table of series, not %s", owner,
      shown == "a table" and not getmetatable(given) and "an empty table"
      or shown == "a simulation" and 'a simulation; sim:plot("rho") draws a field' or shown)
  end
  local keys, items = {}, {}
  for key, item in pairs(given) do
    if not Series.type.accepts(item) and not is_fit(item) then
      errors.raise("%s: item %s must be a series, not %s%s", owner, schema.show(key),
        schema.show(item), type(key) == "string" and "; options go in a table of their own" or "")
    end
    keys[#keys + 1] = tostring(key)
    items[keys[#keys]] = item
  end
  if #keys == #given then return given end
  table.sort(keys, natural_order)
  for k, key in ipairs(keys) do items[k] = items[key] end
  return items, keys
end

---A copy of a list of values, of their magnitudes for a logarithmic axis.
---@param values number[]
---@param axis axil.Axis notes in `folded` whether a sign was dropped
---@return number[]
local function values_for(values, axis)
  local copy = table.move(values, 1, #values, 1, {})
  for i = 1, axis.log and #copy or 0 do
    if copy[i] < 0 then copy[i], axis.folded = -copy[i], true end
  end
  return copy
end

---@param given? string the user's label
---@param names string[] of the series along this axis
---@param axis axil.Axis
---@return axil.Label?
local function axis_label(given, names, axis)
  if given then return label.literal(given) end
  for _, name in ipairs(names) do
    if name ~= names[1] then return axis.folded and label.literal("absolute value") or nil end
  end
  return label.name(names[1] and axis.folded and "|" .. names[1] .. "|" or names[1])
end

---The coordinates of a slice without its outermost cells, which reach so far toward infinity that
---the rest would be a sliver.
---@param x number[]
---@return number[]
local function without_far_cells(x)
  if #x <= FEW_SAMPLES then return x end
  local widths, first, last = {}, 1, #x
  for i = 2, #x do widths[i - 1] = x[i] - x[i - 1] end
  local sorted = table.move(widths, 1, #widths, 1, {})
  table.sort(sorted)
  if sorted[1] <= 0 then return x end
  local widest = 20 * sorted[#sorted // 2]
  while widths[last - 1] > widest do last = last - 1 end
  while x[first] < 0 and widths[first] > widest do first = first + 1 end
  local kept = table.move(x, first, last, 1, {})
  if x[1] > 0 and x[1] < widths[1] then kept[1] = 0 end -- the first cell's edge
  return kept
end

---Finds the extent of the data, and of y only where x is within its range.
---@param result axil.Panel
---@param are_slices boolean
local function measure(result, are_slices)
  result.x.extent, result.y.extent = panel.empty_extent(), panel.empty_extent()
  for _, curve in ipairs(result.curves) do
    panel.include(result.x.extent, are_slices and without_far_cells(curve.x) or curve.x)
  end
  local range = result.x.range or { result.x.extent.low, result.x.extent.high }
  for _, curve in ipairs(result.curves) do
    local seen = {}
    for i, x in ipairs(curve.x) do
      if x >= range[1] and x <= range[2] then seen[#seen + 1] = curve.y[i] end
    end
    panel.include(result.y.extent, seen)
  end
end

---@param owner string
---@param given any a series, a fit, or a table of them
---@param options table checked against lines.OPTIONS
---@return axil.Panel
function lines.panel(owner, given, options)
  local items, keys = gather(owner, given)
  for _, key in ipairs { "labels", "style" } do
    if type(options[key]) == "table" and #options[key] ~= #items then
      errors.raise("%s: '%s' has %d entries for %d series", owner, key, #options[key], #items)
    end
  end
  local log = options.log == true and "y" or options.log or ""
  local result = { owner = owner, curves = {}, title = label.literal(options.title),
    aspect = options.aspect, legend = options.legend,
    x = { log = log:find("x") ~= nil, range = options.x_range },
    y = { log = log:find("y") ~= nil, range = options.y_range } }
  panel.check_log_range(owner, "x_range", result.x)
  panel.check_log_range(owner, "y_range", result.y)

  local labels, names, x_names, uses = options.labels or keys, {}, {}, {}
  for _, item in ipairs(items) do
    if not is_fit(item) then
      names[#names + 1], x_names[#x_names + 1] = item.name, item.x_name
      uses[item.name] = (uses[item.name] or 0) + 1
    end
  end
  local few_style = #names < #items and "points" or "line_points" -- a fit supplies the line
  for k, item in ipairs(items) do
    local series = is_fit(item) and item.curve or item
    local curve = { x = values_for(series.x, result.x), y = values_for(series.y, result.y),
      color = k, style = type(options.style) == "table" and options.style[k] or options.style
        or is_fit(item) and "dashed" or #series <= FEW_SAMPLES and few_style or "line" }
    if labels then
      curve.label = label.literal(labels[k])
    elseif #items > 1 or options.legend then
      local repeated = (uses[series.name] or 0) > 1
      curve.label = label.name(repeated and ("%s (%d)"):format(series.name, k) or series.name)
    end
    result.curves[k] = curve
  end
  result.x.label = axis_label(options.x_label, x_names, result.x)
  result.y.label = axis_label(options.y_label, names, result.y)
  result.subject = "lines against " .. (x_names[1] or "")
    .. " of " .. (result.y.label and result.y.label.text or "several")
  measure(result, (x_names[1] == "r" or x_names[1] == "z") and not result.x.log)
  return result
end

return lines
