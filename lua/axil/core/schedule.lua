-- When an observer is due. A schedule is plain data, so that it survives a checkpoint.
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"

local schedule = {}

---@alias axil.ClockName "t" | "proper_time" | "steps"
---@alias axil.Clock table<axil.ClockName, number>

---@class axil.Schedule
---@field clock axil.ClockName
---@field interval number
---@field next integer it is due at next * interval

schedule.CLOCKS = { "t", "proper_time", "steps" }

local interval = schema.number { min = 1e-12 }

schedule.type = schema.nested {
  { "steps", schema.integer { min = 1, max = 1 << 40 }, doc = "Every so many steps." },
  { "t", interval, doc = "At multiples of this time, which the steps hit exactly." },
  { "proper_time", interval, doc = "Likewise, in the proper time at the centre." },
}
schedule.type.text = "a table such as { t = 0.1 }"

---@param evolution axil.Evolution
---@return axil.Clock
function schedule.now(evolution)
  local t, proper_time, steps = evolution:clock()
  return { t = t, proper_time = proper_time, steps = steps }
end

---The next reading of its clock at which a schedule is due.
---@param plan axil.Schedule
---@return number
function schedule.due_at(plan)
  if plan.clock == "steps" then return plan.next * plan.interval end
  -- Rounded, so that 3 x 0.1 is the very number that a user means by 0.3.
  return tonumber(("%.15g"):format(plan.next * plan.interval)) or math.huge
end

---Moves a schedule past the present.
---@param plan axil.Schedule
---@param now axil.Clock
function schedule.advance(plan, now)
  local count = math.floor(now[plan.clock] / plan.interval)
  if count > 1e13 then
    errors.raise("an interval of %g is too short to count at %s = %g", plan.interval, plan.clock,
      now[plan.clock])
  end
  plan.next = count
  while schedule.due_at(plan) <= now[plan.clock] do plan.next = plan.next + 1 end
end

---A schedule that is first due after the present.
---@param every table checked against schedule.type
---@param now axil.Clock
---@param owner string
---@return axil.Schedule
function schedule.new(every, now, owner)
  local clock, length = next(every)
  if not clock or next(every, clock) then
    errors.raise("%s: 'every' takes exactly one of 'steps', 't' and 'proper_time'", owner)
  end
  local plan = { clock = clock, interval = length, next = 0 }
  schedule.advance(plan, now)
  return plan
end

return schedule
