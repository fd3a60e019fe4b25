local expect = require "expect"
local largest = require "largest"
local support = require "support"

-- Unevenly spaced, by a smooth stretch.
local function sampled(f, from, to, count, name)
  local x = {}
  for i = 0, count do
    x[i + 1] = from + (to - from) * (i / count + 0.05 * math.sin(2 * math.pi * i / count))
  end
  x[#x] = to
  return axil.series { x = x, y = f, name = name, x_name = "t" }
end

local function worst(series, f)
  local misses = series:map(function(y, x) return math.abs(y - f(x)) end)
  return largest(misses:max(), table.unpack(misses.y))
end

describe("a series", function()
  it("grows, and owns its samples", function()
    local x = { 0, 1 }
    local s = axil.series { x = x, y = { 5, 6 }, name = "rho", x_name = "t" }:append(2, 7)
    assert.same({ 3, 2, { 5, 6, 7 } }, { #s, #x, s.y })
    assert.matches("^series rho against t, 3 samples\n.*2 +7$", tostring(s))
    assert.same({ 1, 2 }, s:window(0.5).x)
  end)

  it("interpolates, differentiates and integrates at high order", function()
    local function errors(count)
      local s, gap = sampled(math.sin, 0, 3, count), 0
      for x = 0, 3, 0.001 do gap = largest(gap, math.abs(s:at(x) - math.sin(x))) end
      return { gap, worst(s:derivative(), math.cos),
        worst(s:antiderivative(), function(x) return 1 - math.cos(x) end) }
    end
    local coarse, fine = errors(30), errors(60)
    for k = 1, 3 do
      assert.is_true(fine[k] < 1e-7)
      assert.is_true(math.log(coarse[k] / fine[k], 2) > (k == 2 and 4.8 or 5.5))
    end
  end)

  it("is not upset by a step cut short, or by the last cell of a compactified grid", function()
    local s = sampled(math.sin, 0, 1, 40):append(1 + 1e-15, math.sin(1))
      :append(1.02, math.sin(1.02))
    assert.near(math.sin(0.99), s:at(0.99), 1e-9)
    assert.near(0, worst(s:derivative(), math.cos), 1e-7)
    local r = {}
    for i = 1, 128 do r[i] = (i - 0.5) / (128.5 - i) end
    assert.near(math.atan(r[128]) - math.atan(r[1]),
      axil.series { x = r, y = function(x) return 1 / (1 + x ^ 2) end }:integral(), 0.03)
  end)

  it("weighs its mean and rms by x", function()
    local s = sampled(function(x) return 2 + math.sin(x) end, 0, 2 * math.pi, 80)
    assert.near(2, s:mean(), 1e-8)
    assert.near(math.sqrt(4.5), s:rms(), 1e-7)
    assert.near(4 * math.pi, s:integral(), 1e-7)
  end)

  it("finds extrema between samples, at its ends, and past gaps", function()
    local s = sampled(math.sin, 0, 4, 30)
    local value, position = s:max()
    assert.near(1, value, 1e-6)
    assert.near(math.pi / 2, position, 1e-5)
    assert.same({ math.sin(4), 4 }, { s:min() })
    assert.equal(3, (axil.series { x = { 1, 2, 3, 4 }, y = { 0 / 0, 3, 2, 0 / 0 } }:max()))
    assert.equal(1, (axil.series { x = { 1, 2, 3, 4, 5 }, y = { 0, 0, 1, 1, 1 } }:max()))
  end)

  it("does arithmetic on the overlap of different abscissae", function()
    local sine, cosine = sampled(math.sin, 0, 3, 50, "s"), sampled(math.cos, 1, 4, 170, "c")
    local one = sine ^ 2 + cosine ^ 2
    assert.same(sine:window(1).x, one.x)
    assert.near(0, worst(one, function() return 1 end), 1e-9)
    assert.same((sine * cosine).y, (cosine * sine).y)
    assert.equal("(1 - s) / 2", ((1 - sine) / 2).name)
    assert.same((0 - sine).y, (-sine).y)
    assert.near(math.log(math.sin(1)), sine:window(0.1):map(math.log):at(1), 1e-6)
  end)

  it("is drawn against another", function()
    local s = sampled(math.exp, 0, 1, 40):against(sampled(math.sin, 0, 1, 55, "tau"))
    assert.equal("tau", s.x_name)
    assert.near(math.exp(math.asin(0.5)), s:at(0.5), 1e-9)
  end)

  it("refuses what would give a wrong answer", function()
    local s = sampled(math.sin, 0, 1, 9, "s")
    for reason, attempt in pairs {
      ["'x' has 1 values but 'y' has 0"] = function() return axil.series { x = { 1 } } end,
      ["covers t from 0 to 1, not 2"] = function() return s:at(2) end,
      ["do not overlap"] = function() return s + sampled(math.sin, 2, 3, 9) end,
      ["against proper_time"] = function() return s - s:named("s", "proper_time") end,
      ["must increase"] = function() return s:named("s"):append(0.5, 1):at(0.2) end,
      ["is nan at t = 0"] = function() return (s / s):mean() end,
      ["has no values"] = function() return axil.series():max() end,
      ["with a colon"] = function() return s.max() end,
      ["must be a series"] = function() return s + {} end,
      ["takes no limits"] = function() return s:integral(0, 0.5) end,
      ["did you mean 'power'"] = function() return s:fit("powr") end,
      ["needs 'degree'"] = function() return s:fit("polynomial") end,
      ["values of one sign"] = function() return s:fit("exponential") end,
      ["'guess' lacks"] = function()
        return s:fit(function(_, p) return p.b end, { guess = { a = 1 } })
      end,
    } do
      expect.refuses(reason, attempt)
    end
  end)
end)

describe("a fit to a series", function()
  it("recovers each named model", function()
    local cubic = sampled(function(t) return 1 + 2 * (t - 1000) ^ 3 end, 1000, 1001, 20)
    assert.near(2, cubic:fit("polynomial", { degree = 3, about = 1000 }).parameters.c3, 1e-10)
    local power = sampled(function(t) return -3 * (2 - t) ^ 0.374 end, 1, 1.9, 20)
      :fit("power", { about = 2 })
    assert.near(0.374, power.parameters.exponent, 1e-12)
    assert.near(-3, power(1), 1e-12)
    local decay = sampled(function(t) return 5 * math.exp(-0.7 * t) end, 0, 9, 20)
      :fit("exponential")
    assert.near(-0.7, decay.parameters.rate, 1e-12)
    assert.near(5 * math.exp(-0.7), decay.curve:at(1), 1e-7)
    assert.matches("rate +%-0.7 %+%- ", tostring(decay))
  end)

  it("finds a ringdown, with errors that match the scatter", function()
    local function model(t, p)
      return p.a * math.exp(-p.gamma * t) * math.cos(p.omega * t + p.phase)
    end
    math.randomseed(1)
    local squares, trials = 0, 40
    for _ = 1, trials do
      local fit = sampled(function(t)
        return model(t, { a = 2, gamma = 0.25, omega = 3, phase = 0 }) + (math.random() - 0.5) / 50
      end, 0, 8, 100):fit(model, { guess = { a = 1, gamma = 0.1, omega = 2.8, phase = 0.3 } })
      squares = squares + ((fit.parameters.omega - 3) / fit.errors.omega) ^ 2
      assert.near(0.02 / math.sqrt(12), fit.residual, 0.001)
    end
    assert.near(1, math.sqrt(squares / trials), 0.3)
  end)
end)

describe("the ringdown fit", function()
  local function sampled_late(f)
    local x = {}
    for k = 1, 400 do x[k] = 20 + k / 10 + math.sin(k) / 50 end
    return axil.series { x = x, y = f }
  end

  it("needs no guess, with noise, few cycles or many", function()
    math.randomseed(1)
    for _, omega in ipairs { 0.2, 1, 8 } do
      local fit = sampled_late(function(t)
        return 1e-9 * (0.3 + 5 * math.exp(-0.08 * t) * math.cos(omega * t + 1)
          + 1e-3 * (math.random() - 0.5))
      end):fit("ringdown")
      for key, value in pairs { omega = omega, rate = -0.08, amplitude = 5e-9, phase = 1,
        offset = 3e-10 } do
        assert.near(value, fit.parameters[key], 4 * fit.errors[key])
        assert.is_true(fit.errors[key] < 0.01 * math.abs(value))
      end
    end
  end)

  it("fits a long and exact series, and a long one that is mostly noise", function()
    math.randomseed(2)
    local x = {}
    for k = 1, 20000 do x[k] = k / 500 end
    for _, case in ipairs { { 3, -0.05, 0 }, { 700, -0.1, 0 }, { 40, -8, 0 }, { 3, -0.2, 0.3 } } do
      local omega, rate, noise = table.unpack(case)
      local fit = axil.series { x = x, y = function(t)
        return math.exp(rate * t) * math.cos(omega * t) + noise * (math.random() - 0.5)
      end }:fit("ringdown")
      assert.near(omega, fit.parameters.omega, 1e-10 + 4 * fit.errors.omega)
      assert.near(rate, fit.parameters.rate, 1e-10 + 4 * fit.errors.rate)
      assert.is_true(fit.errors.omega < 1e-10 + 0.01 * noise)
    end
  end)

  it("refuses what does not ring", function()
    for _, f in ipairs { function() return 0 end, function(t) return math.exp(-t / 9) end } do
      assert.error_matches(function() sampled_late(f):fit("ringdown") end, "does not oscillate")
    end
  end)
end)

describe("a spectrum", function()
  local s = sampled(function(t)
    return 7 + 2 * math.cos(3.3 * t + 1) + 0.2 * math.sin(9.1 * t)
  end, 0, 60, 1500)

  it("has the frequency and height of each line, from uneven samples", function()
    for _, window in ipairs { "hann", "blackman" } do
      local lines = s:spectrum { window = window }:peaks { count = 2 }
      assert.near(3.3, lines.x[1], 1e-4)
      assert.near(9.1, lines.x[2], 1e-4)
      assert.near(2, lines.y[1], 1e-4)
      assert.near(0.2, lines.y[2], 1e-4)
    end
    assert.near(3.3 / (2 * math.pi), select(2, s:spectrum { frequency = "cyclic" }:max()), 1e-4)
    assert.equal(1, #s:spectrum():peaks { above = 1 })
  end)
end)

describe("CSV", function()
  local directory = support.temp_dir()

  it("reads back exactly", function()
    local s, file = sampled(math.exp, -700, 700, 50), directory .. "/exact.csv"
    s:write_csv(file)
    local back = axil.series()
    for x, y in support.read(file):gmatch("\n([^,]+),([^\n]+)") do
      back:append(tonumber(x), tonumber(y))
    end
    assert.same({ s.x, s.y }, { back.x, back.y })
  end)

  it("keeps names as text, and shares abscissae only where they agree", function()
    local a = axil.series { x = { 1, 2 }, y = { 0.1, 0 / 0 }, name = '=1+"2",\n3' }
    axil.write_csv({ a, a:named("-b"), a:window(2):named("é") }, directory .. "/names.csv")
    assert.equal('"x","\'=1+""2"",\n3","\'-b","x","é"\n1,0.1,0.1,2,nan\n2,nan,nan,,\n',
      support.read(directory .. "/names.csv"))
  end)

  it("replaces a file only when asked", function()
    local s, file = axil.series(), support.write(directory .. "/old.csv", "old")
    assert.error_matches(function() s:write_csv(file) end, "overwrite = true")
    assert.equal("old", support.read(file))
    s:write_csv(file, { overwrite = true })
    assert.equal('"x","y"\n', support.read(file))
    assert.error_matches(function() s:write_csv(directory) end, "not a regular file")
  end)

  it("leaves nothing behind when a file may not be so large", function()
    local empty = support.temp_dir()
    local run = support.run({ "sh", "-c", 'ulimit -f 1 && exec "$@"', "sh", support.axil, "-e",
      'local s = axil.series(); for k = 1, 999 do s:append(k, k) end; s:write_csv "a.csv"' },
      { cwd = empty })
    assert.matches("cannot write 'a.csv': File too large", run.stderr)
    assert.equal("", support.listing(empty))
  end)
end)
