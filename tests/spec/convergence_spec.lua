local expect = require "expect"
local support = require "support"

local function study(resolutions, run, options)
  options = options or {}
  options.resolutions, options.run, options.quiet = resolutions, run, true
  return axil.convergence(options)
end

-- exp(t), with an error of fourth order, at times that differ between resolutions.
local function history(n)
  local series = axil.series { name = "rho", x_name = "t" }
  for i = 0, n + 1 do
    local t = i / (n + 1)
    series:append(t, math.exp(t) + 100 * (1 + t) / n ^ 4)
  end
  return series
end

describe("a convergence study", function()
  it("gives the log2 ratio and Richardson's limit of a number", function()
    local function polygon(n) return n * math.sin(math.pi / n) end
    local result = study({ 16, 32, 64 }, polygon, { order = 2 })
    assert.near(math.log((polygon(16) - polygon(32)) / (polygon(32) - polygon(64)), 2),
      result.order, 1e-12)
    assert.near(math.pi, result.extrapolated, 1e-6)
    assert.near(math.pi - polygon(64), result.error, 1e-5)
    assert.matches("value +3.121445 +3.136548 +3.140331 +2.00 +3.141592 +1.3e%-03",
      tostring(result))
  end)

  it("takes resolutions in any ratio", function()
    local result = study({ 10, 12, 20, 35 }, function(n) return 2 - 7 / n ^ 3 end)
    assert.near(3, result.orders[1], 1e-9)
    assert.near(3, result.orders[2], 1e-9)
    assert.near(2, result.extrapolated, 1e-12)
  end)

  it("compares series, and quantities with a known limit", function()
    local result = study({ 16, 32, 64 }, function(n)
      return { rho = history(n), residual = 5 / n ^ 6, checked = history(n) }
    end, { exact = { residual = 0, checked = math.exp } })
    assert.near(4, result.rho.order, 1e-4)
    assert.near(4, result.rho.local_order:min(), 1e-3)
    assert.near(math.exp(0.5), result.rho.extrapolated:at(0.5), 1e-8)
    assert.near(200 / 64 ^ 4, result.rho.error, 1e-8)
    assert.near(6, result.residual.orders[1], 1e-12)
    assert.near(4, result.checked.order, 1e-4)
    local file = support.temp_dir() .. "/study.svg"
    result:plot(file)
    assert.matches("(32 - 64) × 16", support.read(file), 1, true)
  end)

  it("claims no order, and no small error, for values that wander", function()
    local result = study({ 1, 2, 4 }, function(n) return ({ 5, 6, [4] = 5.9 })[n] end,
      { order = 4 })
    assert.not_equal(result.order, result.order)
    assert.equal(1, result.error)
    result = study({ 1, 2, 4 }, function() return 3 end)
    assert.same({ 3, 0 }, { result.extrapolated, result.error })
  end)

  it("names what is wrong with the request", function()
    for reason, attempt in pairs {
      ["must increase"] = function() study({ 0.4, 0.2, 0.1 }, history) end,
      ["two resolutions need"] = function() study({ 8, 16 }, history) end,
      ["must return a number"] = function() study({ 1, 2, 4 }, function() end) end,
      ["but was 1 at the first"] = function()
        study({ 1, 2, 4 }, function(n) return { a = 1, b = n == 1 and 1 or nil } end)
      end,
      ["not among the results"] = function() study({ 1, 2, 4 }, history, { exact = { h = 0 } }) end,
      ["either 'run' or 'simulation'"] = function() study({ 1, 2, 4 }) end,
      ["not whole"] = function()
        study({ 8, 9, 16 }, nil, { simulation = { grid = { nr = 8, nz = 6 } }, evolve = { t = 1 } })
      end,
    } do
      expect.refuses(reason, attempt)
    end
  end)
end)
