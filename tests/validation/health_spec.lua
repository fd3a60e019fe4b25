-- Problems from every family of data, none of which was used to set the limits of the warning.
local expect = require "expect"
local known_errors = require "known_errors"

it("every run that is wrong by over 10% warns, and none that is right to 0.1%", function()
  local wrong, right, faults = 0, 0, {}
  for k = 1001, 1000 + 2 * known_errors.FAMILIES do
    local name, runs = known_errors.scan(k, known_errors.GRIDS)
    for _, run in ipairs(runs) do
      local line = ("%d, %s, %d cells, order %d: error %.1e, %s"):format(k, name, run.cells,
        run.order, run.error, run.warning and "warns" or "silent")
      print(line)
      if run.error > 0.1 then wrong = wrong + 1 elseif run.error < 1e-3 then right = right + 1 end
      if run.warning and run.error < 1e-3 or not run.warning and run.error > 0.1 then
        faults[#faults + 1] = line
      end
    end
  end
  assert.same({}, faults)
  assert.is_true(wrong >= 5 and right >= 30)
end)

it("so does the energy of waves", function()
  local wrong = 0
  for seed = 1001, 1040 do
    local waves, error, description
    expect.warnings(function() waves, error, description = known_errors.waves(seed) end)
    print(("%d, %s: error %+.1e, %s"):format(seed, description, error, waves:doubt() or "silent"))
    if math.abs(error) > 0.1 then
      wrong = wrong + 1
      assert.is_string(waves:doubt(), seed)
    elseif math.abs(error) < 1e-3 then
      assert.is_nil(waves:doubt(), seed)
    end
  end
  assert.is_true(wrong >= 5)
end)
