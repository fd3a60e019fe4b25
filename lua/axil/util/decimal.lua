---A number as text that reads back exactly, with no more digits than that needs, in any locale.
---@param number number
---@return string
return function(number)
  if number ~= number then return "nan" end
  local text
  for digits = 15, 17 do
    text = ("%." .. digits .. "g"):format(number)
    if tonumber(text) == number then break end
  end
  return (text:gsub(",", "."))
end
