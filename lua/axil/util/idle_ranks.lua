-- Tells whoever started several ranks about work that only the first of them can do.
local errors = require "axil.util.errors"
local ranks = require "axil.native.ranks"

local idle_ranks = {}

local said = {}

---Warns once of each cause, and never on one rank.
---@param cause string
---@param advice string
function idle_ranks.warn(cause, advice)
  if ranks.count() == 1 or said[cause] then return end
  said[cause] = true
  errors.warn("%s, so only one of the %d ranks is at work; %s", cause, ranks.count(), advice)
end

return idle_ranks
