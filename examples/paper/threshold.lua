-- What figures 5 to 9 share: the paper's amplitudes in both schemes, and a ladder of amplitudes
-- across the threshold that we find.
local paper, cases = require "paper", require "cases"

local threshold = {}

---One of the paper's amplitudes, a (1 - i), as far as the time of its figure 9.
---@param a number
---@param finest integer the paper's number of cells
---@return paper.Settings[] default_scheme from coarse to fine
---@return paper.Settings[] own_scheme likewise, and without excision, for the paper saw no horizon
function threshold.quoted(a, finest)
  local pulse = { amplitude = { a, -a }, snapshots = { 0.25, 0.46 }, record = { "ricci" } }
  local own = paper.with(pulse, cases.own_scheme, { excision = false, t = 2, dissipation = 0.15,
    courant = 0.2, gauge = { "damped_wave", mu1 = 1, mu2 = 1 } })
  finest = paper.quick and 64 or finest
  return paper.vary(paper.with(pulse, { t = paper.quick and 0.5 or 0.84 }), "cells",
      { 3 * finest // 4, finest }),
    paper.vary(own, "cells", { finest // 4, finest // 2, finest })
end

threshold.LADDER = paper.quick and { 0.62, 0.66, 0.7 } or { 0.62, 0.636, 0.638, 0.64, 0.66 }

---The smallest holes need cells packed at the centre, and a lapse that follows them quickly.
---@param amplitude number
---@return paper.Settings[] from coarse to fine
function threshold.rung(amplitude)
  return paper.vary({ amplitude = amplitude, zoom = paper.quick and 0.15 or 0.07,
    gauge = { "damped_wave", mu1 = 10, mu2 = 1 }, snapshots = { 0.4, 0.6 }, t = 3,
    record = { "ricci" }, until_decided = true },
    "cells", paper.quick and { 32, 40 } or { 64, 96 })
end

---The outcome on which the two finest runs agree.
---@param runs paper.Run[]
---@return string
function threshold.outcome(runs)
  local fine = runs[#runs].outcome
  return fine == runs[#runs - 1].outcome and fine or "undecided"
end

---A row of three maps of the Ricci scalar.
---@param figure axil.Figure
---@param run paper.Run
---@param title string
---@param reaches number[] the half width of each
local function add_row(figure, run, title, reaches)
  for k, reach in ipairs(reaches) do
    local faded = k == #reaches and run.outcome == "dispersed"
    figure:add(run.frames[k] or paper.last(run.frames), function(p) return math.abs(p.ricci) end,
      { title = k == 1 and title or nil, log = true, mirror = true,
        range = faded and { 1e-4, 1 } or { 0.01, 1e6 },
        r_range = { -reach, reach }, z_range = { -reach, reach } })
  end
end

---Figures 6 to 8: one of the paper's amplitudes in each scheme, and its counterpart on the ladder.
---@param a number
---@param cells integer
---@param amplitude number
---@return axil.Figure
function threshold.snapshots(a, cells, amplitude)
  local default_scheme, own_scheme = threshold.quoted(a, cells)
  local runs, own, near = paper.run(default_scheme, own_scheme, threshold.rung(amplitude))
  local fine = paper.last(runs)

  local figure = axil.figure { title = "|Ricci scalar|" }
  add_row(figure, fine, paper.name(fine), { 0.6, 0.6, 0.6 })
  add_row(figure, own[3], "the paper's scheme", { 0.6, 0.6, 0.6 })
  add_row(figure, near[2], paper.name(near[2]),
    { 0.6, 0.6, near[2].outcome == "dispersed" and 1 or 0.06 })

  paper.report("outcome", threshold.outcome(runs))
  paper.measure("horizon mass at t = 0.46", runs,
    function(run) return run.frames[2]:horizons()[1].mass end)
  paper.measure(("horizon mass at t = %g"):format(fine.t), runs,
    function(run) return paper.horizon(run).mass end)
  paper.measure("paper's scheme, horizon mass at t = 0.46", own,
    function(run) return run.frames[2]:horizons()[1].mass end)
  paper.measure("paper's scheme, last time", own, function(run) return run.t end)
  paper.report("near the threshold, outcome", threshold.outcome(near))
  paper.measure("near the threshold, peak Ricci scalar", near,
    function(run) return run.series.ricci:abs():max() end)
  if threshold.outcome(near) == "black hole" then
    paper.measure("near the threshold, horizon mass", near,
      function(run) return paper.horizon(run).mass end)
  end
  return figure
end

return threshold
