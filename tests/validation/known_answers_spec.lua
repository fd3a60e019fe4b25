local cases = require "validation_cases"

describe("the validation example", function()
  for _, case in ipairs(cases.list) do
    it(case[1] .. " " .. (case.setting or ""), function() cases.check(case, case.setting) end)
  end
end)
