-- What became of the data.
local State = require "axil.core.state"
local description = require "axil.horizon.description"
local excision = require "axil.horizon.excision"
local geometry = require "axil.physics.geometry"
local health = require "axil.core.health"
local manual = require "axil.util.manual"
local mesh = require "axil.core.mesh"
local quantity = require "axil.core.quantity"

local outcome = {}

local FADED = 0.01
-- A field that never reached this share of the curvature of collapse disperses on any grid.
local STRONG = 0.1
-- Times the limit at which a run is doubted. Beyond it, the grid may have damped a collapse away.
local SEVERE = 3
local FEWEST_CELLS = excision.FEWEST_CELLS

---The inverse square of the shortest length on which the slice's spacetime curves.
---@param state axil.State
---@return number
function outcome.curvature(state)
  local size = math.abs(quantity.expression(state, "kretschmann", "sim:outcome"))
  return math.sqrt(mesh.highest(quantity.summarize(state, size, 0)).largest)
end

---The curvature at the horizon of a hole that held all the mass, roughly.
---@param state axil.State
---@return number
local function curvature_of_collapse(state)
  return geometry.hole_radius(math.abs(state.saved.mass), state.setting) ^ -2
end

---@param state axil.State
---@param horizons axil.Horizon[]
---@return boolean
local function any_is_resolved(state, horizons)
  local beyond_base_cells = state.evolution:axis("r"):row(1)[FEWEST_CELLS + 1] or math.huge
  for _, horizon in ipairs(horizons) do
    local shape = horizon.shape
    for k, dr in ipairs((mesh.spacing(state, shape.r, shape.z))) do
      if shape.r[k] >= math.min(beyond_base_cells, FEWEST_CELLS * dr) then return true end
    end
  end
  return false
end

---@param state axil.State
---@param evidence table
---@return string outcome, string reason
local function judge(state, evidence)
  local saved, count = state.saved, #evidence.horizons
  if saved.failed_at and evidence.t <= saved.failed_at then
    return "undecided", ("the evolution failed at t = %.6g"):format(saved.failed_at)
  elseif count > 0 and not any_is_resolved(state, evidence.horizons) then
    return "undecided", ("there seems to be a horizon, but its radius is under %d cells"):format(
      FEWEST_CELLS)
  elseif count > 0 and evidence.horizons[1].topology == "cylinder" then
    return "black string", "an apparent horizon wraps the Kaluza-Klein circle"
  elseif count > 0 then
    return "black hole", count == 1 and "there is a spherical apparent horizon"
      or ("there are %d spherical apparent horizons"):format(count)
  elseif saved.horizons then
    return "undecided", "an apparent horizon was found earlier, but is lost"
  elseif evidence.curvature <= FADED * math.min(evidence.initial_curvature,
    curvature_of_collapse(state)) then
    local may_be_damped = not health.is_hushed() and health.severity(state) >= SEVERE
      and saved.health.curvature >= STRONG * curvature_of_collapse(state)
    return may_be_damped and "undecided" or "dispersed",
      "there is no horizon, and the curvature has faded"
  end
  return "undecided", "there is no horizon, but the curvature has not faded"
end

outcome.method = manual.define({
  usage = "sim:outcome() -> outcome, evidence",
  doc = '"black hole" or "black string" if the present slice has an apparent horizon with 8 cells '
    .. 'or more in its radius; "dispersed" if it has none, and the curvature is under 1% of its '
    .. 'first value and of that of a hole with the whole mass; otherwise "undecided", as after any '
    .. "failed evolution, or if a strong field faded on a grid that was far too coarse for it. The "
    .. "evidence has reason, doubt (if the run is not resolved), t, horizons, curvature and "
    .. "initial_curvature (the largest |kretschmann|^(1/2)), hamiltonian (its norm) and, with "
    .. "excision, outflow, which is negative while the light cones at the excision boundary point "
    .. "inward.",
}, function(sim)
  local state = State.of(sim, "sim:outcome")
  local evidence = {
    t = sim.t,
    horizons = description.of_slice(state),
    curvature = outcome.curvature(state),
    initial_curvature = state.saved.initial_curvature or 0,
    hamiltonian = sim:norm("hamiltonian"),
    outflow = state.saved.tracking and state.saved.tracking.outflow,
    doubt = health.doubt(state),
  }
  local verdict
  verdict, evidence.reason = judge(state, evidence)
  if evidence.doubt then
    evidence.reason = ("%s; the run is %s"):format(evidence.reason, evidence.doubt)
  end
  return verdict, evidence
end)

return outcome
