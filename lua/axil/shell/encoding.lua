-- Turns the bytes of a script, as any editor saves them, into UTF-8 with "\n" for line ends.
local encoding = {}

---@class axil.WideEncoding
---@field name string
---@field unit string the string.unpack format of one code unit
---@field mark string its byte-order mark
---@field unmarked string a pattern for how a script, which starts in ASCII, begins without one

---@type axil.WideEncoding[] UTF-32 first, since its little-endian mark begins with UTF-16's
local WIDE = {
  { name = "UTF-32", unit = "<I4", mark = "\xFF\xFE\0\0", unmarked = "^[^\0]\0\0\0" },
  { name = "UTF-32", unit = ">I4", mark = "\0\0\xFE\xFF", unmarked = "^\0\0\0[^\0]" },
  { name = "UTF-16", unit = "<I2", mark = "\xFF\xFE", unmarked = "^[^\0]\0" },
  { name = "UTF-16", unit = ">I2", mark = "\xFE\xFF", unmarked = "^\0[^\0]" },
}

---@param bytes string
---@param unit string
---@return string? text nil if the bytes are not valid
local function narrow(bytes, unit)
  if #bytes % unit:packsize() ~= 0 then return nil end
  local characters, position = {}, 1
  while position <= #bytes do
    local code, low
    code, position = unit:unpack(bytes, position)
    if code >= 0xD800 and code < 0xDC00 and position <= #bytes then
      low, position = unit:unpack(bytes, position)
      if low < 0xDC00 or low > 0xDFFF then return nil end
      code = 0x10000 + (code - 0xD800 << 10) + (low - 0xDC00)
    elseif code >= 0xD800 and code <= 0xDFFF or code > 0x10FFFF then
      return nil
    end
    characters[#characters + 1] = utf8.char(code)
  end
  return table.concat(characters)
end

---@param bytes string
---@return string? text
---@return string? reason why there is no text
function encoding.decode(bytes)
  local text = bytes
  for _, wide in ipairs(WIDE) do
    if bytes:sub(1, #wide.mark) == wide.mark or bytes:find(wide.unmarked) then
      local narrowed = narrow(bytes, wide.unit)
      if not narrowed then return nil, ("begins as %s text, but is not"):format(wide.name) end
      text = narrowed
      break
    end
  end
  while text:find("^\u{FEFF}") do text = text:sub(#"\u{FEFF}" + 1) end
  -- A DOS editor may end the file with Ctrl-Z.
  return (text:gsub("\r\r\n", "\n"):gsub("\r\n?", "\n"):gsub("\26\n?$", ""))
end

---The number of the first line that is not UTF-8, if any.
---@param text string
---@return integer?
function encoding.first_invalid_line(text)
  local valid, position = utf8.len(text)
  return not valid and select(2, text:sub(1, position):gsub("\n", "")) + 1 or nil
end

return encoding
