-- label: slow
local cases = require "validation_cases"

describe("the quick form of the validation example", function()
  for _, case in ipairs(cases.list) do
    if not case.setting then it(case[1], function() cases.check(case, "quick=true") end) end
  end
end)
