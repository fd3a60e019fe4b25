-- Dependencies point one way, in C and in Lua, and the stubs of methods follow the code.
local manual = require "axil.manual"
local support = require "support"

-- The text of each file under a directory, by its path from there.
local function texts_under(directory, pattern)
  local root, texts = support.root .. "/" .. directory, {}
  for path in support.run({ "find", ".", "-name", pattern }, { cwd = root }).stdout
    :gmatch("%./([^\n]+)") do
    texts[path] = support.read(root .. "/" .. path)
  end
  assert(next(texts), "nothing is in " .. root)
  return texts
end

describe("a directory of src", function()
  local MAY_INCLUDE = {
    expr = {},
    mesh = {},
    io = { "hdf5" },
    team = { "mesh", "mpi" },
    einstein = { "expr" },
    initial = { "expr" },
    horizon = { "mesh" },
    evolve = { "einstein", "expr", "mesh" },
    bind = { "evolve", "expr", "horizon", "initial", "io", "mesh", "lua" },
    shell = { "bind", "lua" },
  }
  local LIBRARIES = { ["^lua"] = "lua", ["^lauxlib"] = "lua", ["^hdf5"] = "hdf5", ["^H5"] = "hdf5",
    ["^mpi"] = "mpi", ["^p4est"] = "mpi" }

  local function origin_of(header)
    for pattern, library in pairs(LIBRARIES) do
      if header:find(pattern) then return library end
    end
    local directory = header:match("^[^/]*")
    return MAY_INCLUDE[directory] and directory
  end

  it("includes only those below it, and only its own libraries", function()
    local strays = {}
    for path, text in pairs(texts_under("src", "*.[ch]")) do
      local directory = path:match("^[^/]*")
      local allowed = { [directory] = true }
      for _, other in ipairs(MAY_INCLUDE[directory] or {}) do allowed[other] = true end
      for header in text:gmatch('#%s*include%s*["<]([^">]*)') do
        local origin = origin_of(header)
        if origin and not allowed[origin] then strays[#strays + 1] = path .. ": " .. header end
      end
    end
    assert.same({}, strays)
  end)
end)

describe("a Lua module", function()
  -- Those that each requires, even from within a function.
  local function requirements()
    local texts, required = {}, {}
    for path, text in pairs(texts_under("lua", "*.lua")) do
      texts[path:gsub("/init%.lua$", ""):gsub("%.lua$", ""):gsub("/", ".")] = text
    end
    for name, text in pairs(texts) do
      required[name] = {}
      for wanted in text:gmatch('require[ (]*"(axil[%w_.]*)"') do
        for other in pairs(texts) do
          -- A name that ends in a dot is completed at run time.
          local meant = other == wanted or other:match("^.*%.") == wanted
          if meant and other ~= name then table.insert(required[name], other) end
        end
      end
    end
    return required
  end

  it("never requires one that requires it", function()
    local required, finished, chain = requirements(), {}, {}
    local function visit(name)
      if finished[name] then return end
      chain[#chain + 1] = name
      assert.is_nil(finished[name], "a cycle: " .. table.concat(chain, " -> "))
      finished[name] = false
      for _, other in ipairs(required[name]) do visit(other) end
      finished[name], chain[#chain] = true, nil
    end
    visit "axil.shell"

    for name in pairs(required) do assert.is_true(finished[name], name .. " is never required") end
  end)
end)

describe("types/methods.lua", function()
  local OBJECTS = { Simulation = "sim", Snapshot = "snapshot", Snapshots = "snapshots",
    Waves = "waves", Figure = "figure", Animation = "animation" }

  it("has just the methods that the manual has", function()
    local stubs, documented, covered, object = {}, {}, {}, nil
    for line in io.lines(support.root .. "/types/methods.lua") do
      object = OBJECTS[line:match("@class axil%.(%w+)")] or object
      local method = line:match("@field ([%w_]+) fun")
      if method then stubs[object .. ":" .. method], covered[object] = true, true end
    end
    for _, entry in ipairs(manual.entries) do
      if covered[entry.name:match("^(%w+):")] then documented[entry.name] = true end
    end
    assert.same(documented, stubs)
  end)
end)
