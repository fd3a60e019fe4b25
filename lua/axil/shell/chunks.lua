-- The one way that a user's code is read, decoded and compiled.
local encoding = require "axil.shell.encoding"
local errors = require "axil.util.errors"
local sources = require "axil.util.sources"

local chunks = {}

-- What a formula copied from a paper or a word processor brings along.
local LOOKALIKES = {
  ["\u{A0}"] = "a no-break space; type a plain space",
  ["\u{2018}"] = "a curly quote; type '", ["\u{2019}"] = "a curly quote; type '",
  ["\u{201C}"] = 'a curly quote; type "', ["\u{201D}"] = 'a curly quote; type "',
  ["\u{2212}"] = "a typographic minus; type -", ["\u{2013}"] = "a dash; type -",
  ["\u{FEFF}"] = "a byte-order mark; delete it",
}

---Lua names a stray character by its first byte alone; this says what it is.
---@param message string a syntax error
---@param name string
---@return string
local function explain_stray_character(message, name)
  local number, byte = message:match(":(%d+): [^\n]* near '<\\(%d+)>'$")
  if not number or tonumber(byte) < 128 then return message end
  local line = sources.line(name, tonumber(number, 10)) or ""
  local character = line:match(string.char(tonumber(byte, 10)) .. "[\x80-\xBF]+")
  if not character then return message end
  return ("%s: '%s' is %s"):format(message, character,
    LOOKALIKES[character] or "not ASCII, so it can be only in a string or a comment")
end

---The bytes of a file, or of the standard input.
---@param path? string
---@return string? bytes
---@return string? message
function chunks.read(path)
  ---@type file*?, string?
  local file, message = io.stdin, nil
  if path then file, message = io.open(path, "rb") end
  if not file then return nil, "cannot open " .. message end
  local bytes, reason = file:read("a")
  if path then file:close() end
  if not bytes then return nil, ("cannot read %s: %s"):format(path or "stdin", reason) end
  return bytes
end

---The Lua source in the bytes of a file, with a first line that starts with # left blank.
---@param bytes string
---@param name string the chunk's name, such as "@run.lua"
---@return string? text
---@return string? message
function chunks.decode(bytes, name)
  local file = name:sub(2)
  local text, reason = encoding.decode(bytes)
  if not text then return nil, file .. " " .. reason end
  text = text:gsub("^#[^\n]*", "")
  if text:find("^\n?\27%[") then
    return nil, file .. " has a terminal's colour codes in it; save it as plain text"
  elseif text:find("^\n?\27") then
    return nil, file .. " is a binary chunk, which can crash Lua; run its source instead"
  elseif text:find("^\x89HDF") then
    return nil, ("%s is an HDF5 file, not a script; open it with axil.load(%q)"):format(file, file)
  end
  local line = encoding.first_invalid_line(text)
  if line and load(text, name, "t") then
    errors.warn("%s:%d is not UTF-8, so accents in its strings will be garbled; save it as UTF-8",
      file, line)
  end
  return text
end

---As load, for source only; keeps the text for sources.line.
---@param text string
---@param name string
---@param ... table? the environment, where nil differs from none
---@return function? chunk
---@return string? message
function chunks.compile(text, name, ...)
  sources.remember(name, text)
  local chunk, message = load(text, name, "t", ...)
  if message then return nil, explain_stray_character(message, name) end
  return chunk
end

---Compiles a file, or the standard input.
---@param path? string
---@param ... table? the environment, where nil differs from none
---@return function? chunk
---@return string? message
function chunks.compile_file(path, ...)
  local name = path and "@" .. path or "=stdin"
  local text, message = chunks.read(path)
  if text then text, message = chunks.decode(text, name) end
  if not text then return nil, message end
  return chunks.compile(text, name, ...)
end

return chunks
