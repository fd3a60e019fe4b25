-- Everything that can be called, found by reflection so that new functions are covered too.
local manual = require "axil.util.manual"
local objects = require "fuzz.objects"

local targets = {}

local function add(name, f, public, options)
  if type(f) == "function" then
    targets[#targets + 1] = { name = name, f = f, public = public, options = options }
  end
end

for module in pairs(package.preload) do
  local short = module:match("^axil%.native%.(.*)")
  local functions = short and require(module)
  for key, f in pairs(type(functions) == "table" and functions or {}) do
    add(short .. "." .. key, f, false)
  end
end

-- A class enters the registry when its first object is made.
local object_of_class = {}
for _, name in ipairs(objects.names) do
  local class = getmetatable(objects[name]) or name
  object_of_class[class] = object_of_class[class] or name
end
for name, class in pairs(debug.getregistry()) do
  if type(class) == "table" and rawget(class, "__name") == name and not name:find("%*$") then
    for key, f in pairs(class) do add((object_of_class[class] or name) .. ":" .. key, f, false) end
  end
end

for _, entry in ipairs(manual.entries) do add(entry.name, entry.value, true, entry.options) end

table.sort(targets, function(a, b) return a.name < b.name end)
return targets
