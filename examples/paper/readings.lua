-- Could another reading of arXiv:0911.2011 give both its threshold, 1.095, and its three masses,
-- 0.67, 2.40 and 24.5? Each row changes one convention. Takes 20 seconds on one core.
local run = axil.parameters { cells = 48, bisections = 8 }

local READINGS = {
  { name = "as printed" },
  { name = "initial lapse psi^2n", lapse = function(psi) return psi ^ 4 end },
  { name = "half the potential", quadratic = 0.5 },
  { name = "half the frequency", omega = 10 },
  { name = "no frequency", omega = 0 },
  { name = "Gaussian in Phi psi^3", s = -3 },
  { name = "8 pi G = 1/2", coupling = 1 / 2 },
  { name = "8 pi G = 1/3", coupling = 1 / 3 },
}

---@param reading table
---@param amplitude number
---@param ez? number
---@return axil.Simulation
local function start(reading, amplitude, ez)
  return axil.simulation {
    dimension = 5,
    grid = { nr = run.cells, nz = run.cells, circle = 2, r_scale = 0.5, z_scale = 0.5 },
    G = (reading.coupling or 1) / (8 * math.pi),
    potential = axil.potential.polynomial { quadratic = reading.quadratic },
    data = axil.data.gaussian { amplitude = amplitude, ez = ez, omega = reading.omega or 20,
      lapse = reading.lapse, s = reading.s, rescaled = reading.s ~= nil },
  }
end

---@param sim axil.Simulation
---@return boolean
local function disperses(sim)
  sim:observe { every = { t = 0.05 }, action = function() return sim:outcome() ~= "undecided" end }
  return pcall(sim.evolve, sim, { t = 5, quiet = true }) and sim:outcome() == "dispersed"
end

local sweep = axil.sweep { over = READINGS, quiet = true, run = function(reading)
  local low, high = 0.3, 1.5
  for _ = 1, run.bisections do
    local middle = (low + high) / 2
    if disperses(start(reading, middle)) then low = middle else high = middle end
  end
  return { low, start(reading, 0.55):mass(), start(reading, 0.8 * math.sqrt(2)):mass(),
    start(reading, 1.2 * math.sqrt(2), 0.995):mass() }
end }

print(("%-22s %15s   %s"):format("reading", "disperses up to", "masses"))
for _, member in ipairs(sweep) do
  print(("%-22s %15.2f   %.3f  %.3f  %.2f"):format(member.parameters.name,
    table.unpack(member.result or error(member.error))))
end
