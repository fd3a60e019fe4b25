-- The assertions that busted lacks.
local assert = require "luassert"
local errors = require "axil.util.errors"
local support = require "support"

local expect = {}

-- The message of the error that a call must raise.
function expect.error_of(f, ...)
  local succeeded, message = pcall(f, ...)
  assert(not succeeded, "an error was expected")
  return message
end

-- A call must raise an error that holds this very text.
function expect.refuses(text, f, ...)
  assert.matches(text, expect.error_of(f, ...), 1, true)
end

-- The warnings that an action gives, in place of printing them.
function expect.warnings(action)
  local warn, said = errors.warn, {}
  local _ <close> = setmetatable({}, { __close = function() errors.warn = warn end })
  errors.warn = function(format, ...) said[#said + 1] = format:format(...) end
  action()
  return said
end

-- The one warning that an action must give.
function expect.warning_of(action)
  local said = expect.warnings(action)
  assert.equal(1, #said, table.concat(said, "\n"))
  return said[1]
end

-- As assert.near, with a tolerance that is a fraction of the expected value.
function expect.close(expected, found, fraction, what)
  assert.near(expected, found, fraction * math.abs(expected), what)
end

function expect.png(path)
  assert.equal("\x89PNG", support.read(path):sub(1, 4), path)
end

return expect
