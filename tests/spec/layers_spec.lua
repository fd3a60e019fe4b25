-- Dependencies point one way, in C and in Lua, and the stubs of methods follow the code.
local manual = require "axil.util.manual"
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

-- Raises an error that names a cycle, if `uses`, a list of names for each name, has one.
local function assert_acyclic(uses)
  local finished, chain = {}, {}
  local function visit(name)
    if finished[name] then return end
    chain[#chain + 1] = name
    assert.is_nil(finished[name], "a cycle: " .. table.concat(chain, " -> "))
    finished[name] = false
    for _, other in ipairs(uses[name]) do visit(other) end
    finished[name], chain[#chain] = true, nil
  end
  for name in pairs(uses) do visit(name) end
end

-- Each use, as "user: used", that goes to a package listed after the user's own.
local function upward_uses(order, uses, package_of)
  local rank, upward = {}, {}
  for k, name in ipairs(order) do rank[name] = k end
  local function rank_of(name) return assert(rank[package_of(name)], name .. " is in no layer") end
  for user, list in pairs(uses) do
    for _, used in ipairs(list) do
      if rank_of(used) > rank_of(user) then upward[#upward + 1] = user .. ": " .. used end
    end
  end
  return upward
end

describe("the C source", function()
  local ORDER = { "system", "io", "expr", "initial", "einstein", "mesh", "horizon", "excision",
    "kernel", "hierarchy", "sample", "refine", "evolve", "paper", "bind", "parallel", "shell" }
  local function directory_of(path) return path:match("^[^/]*") end
  local texts = texts_under("src", "*.[ch]")

  it("includes only from the same directory or an earlier one", function()
    local includes = {}
    for path, text in pairs(texts) do
      includes[path] = {}
      for header in text:gmatch('#include "([^"]*)') do table.insert(includes[path], header) end
    end
    assert.same({}, upward_uses(ORDER, includes, directory_of))
  end)

  it("keeps Lua, HDF5 and MPI to their own directories", function()
    local homes = { lua = "^bind/ ^parallel/%a+%. ^shell/", lauxlib = "^bind/ ^parallel/%a+%. "
      .. "^shell/",
      hdf5 = "^io/", mpi = "^parallel/mpi/", p4est = "^parallel/mpi/" }
    for path, text in pairs(texts) do
      for header in text:gmatch("#include <(%w+)") do
        local allowed = not homes[header]
        for home in (homes[header] or ""):gmatch("%S+") do allowed = allowed or path:find(home) end
        assert(allowed, path .. " includes " .. header)
      end
    end
  end)

  -- A header can hide who defines what it declares, so this asks the object files.
  it("has no two files that use each other", function()
    local listing = support.run({ "sh", "-c", "find . -name '*.c.o' | xargs nm -A -g -P" },
      { cwd = support.axil:gsub("axil$", "src") }).stdout
    local definer, wanted, uses = {}, {}, {}
    for file, symbol, kind in listing:gmatch("%.dir/([^\n]-%.c)%.o: (%S+) (%a)") do
      if texts[file] then
        uses[file] = {}
        if kind == "U" then wanted[#wanted + 1] = { file, symbol } else definer[symbol] = file end
      end
    end
    for _, use in ipairs(wanted) do uses[use[1]][#uses[use[1]] + 1] = definer[use[2]] end
    assert.is_true(#uses["evolve/stepper.c"] > 0)
    assert.same({}, upward_uses(ORDER, uses, directory_of))
    assert_acyclic(uses)
  end)
end)

describe("the Lua library", function()
  local ORDER = { "util", "series", "trace", "physics", "core", "horizon", "data", "waves", "plot",
    "files", "simulation", "studies", "shell" }

  -- The modules that each requires, even from within a function.
  local texts, requires = {}, {}
  for path, text in pairs(texts_under("lua", "*.lua")) do
    texts[path:gsub("/init%.lua$", ""):gsub("%.lua$", ""):gsub("/", ".")] = text
  end
  for name, text in pairs(texts) do
    requires[name] = {}
    for wanted in text:gmatch('require[ (]*"(axil[%w_.]*)"') do
      for other in pairs(texts) do
        -- A name that ends in a dot is completed at run time.
        local meant = other == wanted or other:match("^.*%.") == wanted
        if meant and other ~= name then table.insert(requires[name], other) end
      end
    end
  end

  it("requires only from the same package or an earlier one", function()
    -- The public table is what the shell offers.
    assert.same({}, upward_uses(ORDER, requires,
      function(name) return name:match("^axil%.([^.]*)") or "shell" end))
  end)

  it("has no cycle of modules, and none that is unused", function()
    assert_acyclic(requires)
    local used = { ["axil.shell"] = true }
    for _, list in pairs(requires) do
      for _, name in ipairs(list) do used[name] = true end
    end
    for name in pairs(requires) do assert.is_true(used[name], name .. " is never required") end
  end)
end)

describe(".ci/types/methods.lua", function()
  local OBJECTS = { Simulation = "sim", Snapshot = "snapshot", Snapshots = "snapshots",
    Waves = "waves", Figure = "figure", Animation = "animation" }

  it("has just the methods that the manual has", function()
    local stubs, documented, covered, object = {}, {}, {}, nil
    for line in io.lines(support.root .. "/.ci/types/methods.lua") do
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
