-- The text of loaded chunks, for messages and checks that need to see the user's line.
local sources = {}

---@type table<string, string> by source, as debug.getinfo gives it
local texts = {}

---@type table<string, string[]>
local split_texts = {}

---Keeps the text of a chunk, in place of any earlier one with the same name.
---@param source string the chunk's name, such as "@run.lua" or "=prompt[3]"
---@param text string with "\n" for line ends
function sources.remember(source, text)
  texts[source], split_texts[source] = text, nil
end

---@param source string
---@return string?
local function unremembered_text(source)
  local mark = source:sub(1, 1)
  if mark == "=" then return nil end
  if mark ~= "@" then return source end
  local file <close> = io.open(source:sub(2), "rb")
  return file and file:read("a")
end

---@param text string
---@return string[]
local function split(text)
  local lines = {}
  for line in text:gsub("\r\n?", "\n"):gsub("[^\n]$", "%0\n"):gmatch("(.-)\n") do
    lines[#lines + 1] = line
  end
  return lines
end

---One line of a chunk, without its line end; nil if the text or the line is not to be had.
---@param source string as debug.getinfo gives it
---@param n integer
---@return string?
function sources.line(source, n)
  if not texts[source] then return split(unremembered_text(source) or "")[n] end
  split_texts[source] = split_texts[source] or split(texts[source])
  return split_texts[source][n]
end

return sources
