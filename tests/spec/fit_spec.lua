local fit = require "axil.series.fit"
local numerics = require "axil.native.numerics"

describe("a linear fit", function()
  it("matches the closed form for a straight line, errors included", function()
    local c, sigma, rms = fit.linear({ { 1, 0 }, { 1, 1 }, { 1, 2 }, { 1, 3 } }, { 1, 3, 4, 8 })
    assert.near(0.7, c[1], 1e-13)
    assert.near(2.2, c[2], 1e-13)
    assert.near(math.sqrt(0.9 * 0.7), sigma[1], 1e-13)
    assert.near(math.sqrt(0.9 / 5), sigma[2], 1e-13)
    assert.near(math.sqrt(1.8 / 4), rms, 1e-13)
  end)

  it("is indifferent to the scale of a column", function()
    local rows, y = {}, {}
    for i = 1, 20 do rows[i], y[i] = { 1e200, 1e-200 / i }, 2 + 3 / i end
    local c = fit.linear(rows, y)
    assert.near(2, c[1] * 1e200, 1e-12)
    assert.near(3, c[2] * 1e-200, 1e-12)
  end)

  it("has infinite errors when no sample is spare", function()
    local c, sigma = fit.linear({ { 1, 0 }, { 1, 1 } }, { 1, 3 })
    assert.near(2, c[2], 1e-14)
    assert.same({ math.huge, math.huge }, sigma)
  end)

  it("says why it cannot be done", function()
    for reason, problem in pairs {
      ["no samples"] = { {}, {} },
      ["at least as many samples"] = { { { 1, 2 } }, { 1 } },
      ["do not determine"] = { { { 1, 2 }, { 2, 4 }, { 3, 6 } }, { 1, 2, 3 } },
      ["row 2"] = { { { 1 }, { 0 / 0 } }, { 1, 2 } },
      ["one for each row"] = { { { 1 }, { 2 } }, { 1 } },
    } do
      assert.error_matches(function() fit.linear(problem[1], problem[2]) end, reason)
    end
  end)
end)

describe("a nonlinear fit", function()
  it("has the errors of the linear fit when the model is linear", function()
    local p, sigma, rms = fit.nonlinear(function(p)
      return { p[1] - 1, p[1] + p[2] - 3, p[1] + 2 * p[2] - 4, p[1] + 3 * p[2] - 8 }
    end, { 0, 0 })
    assert.near(2.2, p[2], 1e-7)
    assert.near(math.sqrt(0.9 / 5), sigma[2], 1e-7)
    assert.near(math.sqrt(1.8 / 4), rms, 1e-10)
  end)

  it("backs away from a step out of the model's domain", function()
    local p = fit.nonlinear(function(p) return { math.log(p[1]) + 5 } end, { 1 })
    assert.near(math.exp(-5), p[1], 1e-12)
  end)

  it("passes on the model's error, whenever it comes", function()
    for last = 1, 12 do
      local calls = 0
      assert.error_matches(function()
        fit.nonlinear(function(p)
          calls = calls + 1
          assert(calls <= last, "model broke")
          return { math.exp(p[1]) - 20, p[1] - 3 }
        end, { 1 })
      end, "model broke")
    end
  end)
end)

describe("the numerics bindings", function()
  it("answer or raise, whatever they are given", function()
    local sparse = {}
    for power = 0, 40 do sparse[1 << power] = 1 end
    local values = { false, 0, -1, 2, 2 ^ 53, 0 / 0, "x", {}, { 1, 2 }, { 1e308, -1e308 },
      { 0, 0 }, { 0 / 0, 1 }, { { 1e308 }, { 5e-324 } }, { { 0 }, { 0 } }, { {}, {} }, sparse,
      { sparse }, function() end, function(p) return p end, function() return { 0, 0 } end,
      function(p) return { 1e308 * p[1], -1e308 } end }
    for _, binding in pairs(numerics) do
      for _, a in ipairs(values) do
        for _, b in ipairs(values) do
          for _, c in ipairs { 2, -1, 2 ^ 53 } do
            local ok, result, reason = pcall(binding, a, b, c)
            assert(ok and type(result) == "table" or type(reason or result) == "string")
          end
        end
      end
    end
  end)
end)
