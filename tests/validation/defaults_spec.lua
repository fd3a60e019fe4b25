-- Pulses of several shapes, in every dimension, converge with nothing but default settings.
local cases = {
  { "a narrow pulse", 6, 2, { amplitude = 0.4, width = 0.03 } },
  { "a very weak pulse", 5, 2, { amplitude = 1e-6 } },
  { "a fast pulse", 5, 2, { amplitude = 0.05, omega = 100 } },
  { "a disc", 6, 2, { amplitude = 0.3, er = 0.95, omega = 20 } },
  { "a cigar", 5, 2, { amplitude = 0.3, ez = 0.95, omega = 20 } },
  { "a string", 8, 2, { amplitude = 0.3, ez = 1, omega = 20 } },
  { "a string on a short circle", 5, 0.2, { amplitude = 0.2, ez = 1 } },
}
for dimension = 4, 10 do
  table.insert(cases,
    { "a ball with non-compact z", dimension, nil, { amplitude = { 0.3, -0.3 }, omega = 20 } })
  if dimension > 4 then
    table.insert(cases, { "a ball with periodic z", dimension, 2, { amplitude = 0.5, omega = 20 } })
  end
end

describe("the central density converges at order 4", function()
  for _, case in ipairs(cases) do
    local name, dimension, circle, pulse = table.unpack(case, 1, 4)
    it(("for %s in D = %d"):format(name, dimension), function()
      local density = axil.convergence {
        simulation = { dimension = dimension, grid = { nr = 24, nz = 18, circle = circle },
          potential = axil.potential.polynomial {}, data = axil.data.gaussian(pulse) },
        evolve = { t = 2 * (pulse.width or 0.25) }, record = { "rho" }, quiet = true,
      }.rho
      local relative_error = density.error / density.extrapolated:max()
      print(("%s, D = %d: order %.2f, error %.0e"):format(name, dimension, density.order,
        relative_error))
      assert.near(4, density.order, 0.5)
      assert.is_true(relative_error < 6e-4)
    end)
  end
end)
