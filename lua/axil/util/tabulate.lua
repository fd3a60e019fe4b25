-- Tables of results, as aligned text.

---@param value number|string|boolean|nil
---@return string
local function cell(value)
  if value == nil then return "-" end
  if value ~= value then return "nan" end
  if math.type(value) == "float" then return ("%.7g"):format(value) end
  return (tostring(value):gsub("%c+", " "))
end

---@param header string[]
---@param rows any[][]
---@return string
return function(header, rows)
  local lines = {}
  for k = 1, #header do
    local cells, widths, widest = {}, {}, 0
    for i = 0, #rows do
      cells[i] = cell((rows[i] or header)[k])
      widths[i] = utf8.len(cells[i]) or #cells[i]
      widest = math.max(widest, widths[i])
    end
    for i = 0, #rows do
      lines[i + 1] = (lines[i + 1] or "") .. cells[i]
        .. (k < #header and (" "):rep(widest - widths[i] + 2) or "")
    end
  end
  return table.concat(lines, "\n")
end
