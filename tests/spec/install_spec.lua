-- label: slow
local expect = require "expect"
local support = require "support"

local build = support.axil:match("^(.*)/")

local function succeed(words, options)
  local result = support.run(words, options)
  assert.equal(0, result.status, result.stdout .. result.stderr)
  return result.stdout
end

-- Fails if any module came from outside the prefix.
local AUDIT = [[
  local prefix = os.getenv "PREFIX"
  local search = package.searchers[2]
  assert(select(2, search "axil") == prefix .. "/share/axil/lua/axil/init.lua")
  dofile(prefix .. "/share/axil/examples/collapse.lua")
  for name in pairs(package.loaded) do
    if name:find "^axil" and not package.preload[name] then
      assert(select(2, search(name)):sub(1, #prefix) == prefix, name)
    end
  end
]]

local function check_tree(prefix, executable)
  prefix = succeed { "realpath", prefix }:sub(1, -2)
  local work = support.temp_dir()
  local shown = succeed({ executable, "-e", AUDIT, "nr=48", "nz=32", "t=0.1" },
    { cwd = work, env = { PREFIX = prefix } })
  local picture = assert(shown:match("([^%s/]+%.png)"), shown)
  expect.png(work .. "/" .. picture)
  assert.matches("axil " .. axil.version, support.read(prefix .. "/share/man/man1/axil.1"))
  for source, copy in pairs { docs = "/share/doc/axil", examples = "/share/axil/examples" } do
    succeed { "diff", "-r", "-x", "*.in", "-x", "*.h5", "-x", "*.xmf",
      support.root .. "/" .. source, prefix .. copy }
  end
end

describe("the demo runs from its own files", function()
  it("in an installed tree that was moved, through a link", function()
    local directory = support.temp_dir()
    local moved = directory .. "/l'été ?; moved"
    succeed { "cmake", "--install", build, "--prefix", directory .. "/first" }
    assert(os.rename(directory .. "/first", moved))
    succeed { "ln", "-s", moved .. "/bin/axil", directory .. "/link" }
    check_tree(moved, directory .. "/link")
  end)

  it("in the unpacked .deb, which names its dependencies", function()
    local directory = support.temp_dir()
    succeed({ "cpack", "--config", build .. "/CPackConfig.cmake", "-B", directory })
    local package = succeed { "find", directory, "-maxdepth", "1", "-name", "*.deb" }:sub(1, -2)
    assert.matches("liblua5.4.*libreadline", succeed { "dpkg-deb", "--field", package, "Depends" })
    succeed { "dpkg-deb", "--extract", package, directory .. "/root" }
    check_tree(directory .. "/root/usr", directory .. "/root/usr/bin/axil")
  end)
end)
