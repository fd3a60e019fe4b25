-- Runs ./bootstrap with stand-ins for every tool that would change the machine.
local support = require "support"

local function bootstrap(machine, ...)
  local log = 'echo "${0##*/} $*" >&2\n'
  local bin = support.programs {
    ["dpkg-query"] = "printf '%s\\n' 'installed,cmake,' 'config-files,locales,' "
      .. "'installed,gnuplot-qt,gnuplot (= 5.4), gnuplot-nox'",
    ["apt-get"] = log .. ([[
      [ "$1" != update ] || touch "$0.lists"
      %s || [ -e "$0.lists" ] ]]):format(machine.has_lists),
    id = "echo " .. (machine.user or 0),
    sudo = 'echo sudo >&2; exec env "$@"',
    cmake = log,
    ctest = log,
  }
  return support.run({ support.root .. "/bootstrap", ... },
    { cwd = bin, env = { PATH = bin .. ":/usr/bin:/bin" } })
end

describe("./bootstrap", function()
  it("leaves apt alone when nothing is missing", function()
    assert.same({ status = 0, stdout = "", stderr = "" },
      bootstrap({ has_lists = true }, "packages", "cmake", "gnuplot-nox"))
  end)

  it("says what is missing, and then installs only that", function()
    assert.equal([[
bootstrap: installing with apt-get: locales file
apt-get install -y -q --no-install-recommends --no-remove locales file
]], bootstrap({ has_lists = true }, "packages", "cmake", "locales", "file").stderr)
  end)

  it("installs what the build and the tests need, if no package is named", function()
    assert.matches("\napt%-get install .*libhdf5%-dev .*lua%-busted",
      bootstrap({ has_lists = true }, "packages").stderr)
  end)

  it("uses sudo when not root, and fetches the lists when it must", function()
    local result = bootstrap({ has_lists = false, user = 1000 }, "packages", "file")
    assert.equal(0, result.status)
    assert.matches("sudo\napt%-get update %-q\nsudo\napt%-get install .* file\n$", result.stderr)
  end)

  it("builds, and then runs all tests but the validation", function()
    assert.matches("lua%-busted.*\ncmake %-S .*\ncmake %-%-build .*\nctest .*exclude validation",
      bootstrap({ has_lists = true }, "test").stderr)
  end)

  it("refuses an unknown command", function()
    local result = bootstrap({ has_lists = true }, "dmeo")
    assert.equal(2, result.status)
    assert.matches("unknown command 'dmeo'\nUsage", result.stderr)
  end)
end)
