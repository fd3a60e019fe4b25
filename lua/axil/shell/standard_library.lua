-- The few places where Lua's standard library behaves differently under axil.
local chunks = require "axil.shell.chunks"
local ending = require "axil.util.ending"
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"
local words = require "axil.shell.words"

local standard_library = {}

local original = { load = load, setlocale = os.setlocale, exit = os.exit }

local CHUNK = schema.either(schema.string, schema.func("function"))
local CATEGORY = schema.choice { "all", "collate", "ctype", "monetary", "numeric", "time" }
local STATUS = schema.either(schema.integer(), schema.boolean)

---@param owner string
---@param name string
---@param expected axil.Type
---@param value any
local function check_optional(owner, name, expected, value)
  if value ~= nil then schema.argument(owner, name, expected, value) end
end

---Lua does not verify a binary chunk, and a damaged one crashes it.
---@param chunk string|function
---@param name? string
---@param mode? string
---@param ... table? the environment
---@return function? chunk
---@return string? message
local function load_source(chunk, name, mode, ...)
  schema.argument("load", "chunk", CHUNK, chunk)
  check_optional("load", "chunkname", schema.string, name)
  check_optional("load", "mode", schema.string, mode)
  if mode and not mode:find("t") then return nil, "axil loads no binary chunks" end
  return original.load(chunk, name, "t", ...)
end

---@param path? string
---@param mode? string
---@param ... table? the environment
---@return function? chunk
---@return string? message
local function load_file(path, mode, ...)
  check_optional("loadfile", "filename", schema.path, path)
  check_optional("loadfile", "mode", schema.string, mode)
  if mode and not mode:find("t") then return nil, "axil loads no binary chunks" end
  return chunks.compile_file(path, ...)
end

---@param path? string
---@return any ...
local function do_file(path)
  check_optional("dofile", "filename", schema.path, path)
  local chunk, message = chunks.compile_file(path)
  return (chunk or error(message, 0))()
end

---An entry of package.searchers.
---@param name string
---@return function|string|nil loader or where it looked
---@return string? path
local function search_lua_path(name)
  local path, places = package.searchpath(name, package.path)
  if not path then return places end
  local chunk, message = chunks.compile_file(path)
  return chunk or error(message, 0), path
end

---With a decimal comma, numbers in CSV files and gnuplot scripts would change their meaning.
---Another alphabet would reorder what files hold, and take parts of UTF-8 characters for letters.
---@param locale? string
---@param category? string
---@return string?
local function set_locale(locale, category)
  check_optional("os.setlocale", "locale", schema.string, locale)
  check_optional("os.setlocale", "category", CATEGORY, category)
  local result = original.setlocale(locale, category)
  if category == "numeric" and tostring(0.5) ~= "0.5" then
    errors.warn("os.setlocale: numbers keep their decimal point in every locale")
  end
  for _, fixed in ipairs { "collate", "ctype", "numeric" } do original.setlocale("C", fixed) end
  return result
end

---A script that ends itself is still saved, and held to its command line.
---@param status? integer|boolean
---@param close? boolean
local function exit(status, close)
  check_optional("os.exit", "code", STATUS, status)
  local successful = status == nil or status == true or status == 0
  if not ending.save(not successful) and successful then status = errors.EXIT.script end
  local unused = successful and words.unused()
  if unused then io.stderr:write("axil: ", unused, "\n") end
  original.exit(unused and errors.EXIT.usage or status, close)
end

-- After package.preload's and the one for axil's own files.
local LUA_PATH_SEARCHER = 3

---Puts the functions above in the place of Lua's own, for the user and for the library.
function standard_library.adjust()
  for _, globals in ipairs { _G, _ENV } do
    ---@cast globals table
    globals.load, globals.loadfile, globals.dofile = load_source, load_file, do_file
  end
  package.searchers[LUA_PATH_SEARCHER] = search_lua_path
  os.setlocale, os.exit = set_locale, exit -- luacheck: ignore 122
end

return standard_library
