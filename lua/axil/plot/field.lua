-- sim:plot
local State = require "axil.core.state"
local arguments = require "axil.plot.arguments"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local maps = require "axil.plot.maps"
local quantities = require "axil.core.quantity"

local declared = arguments.for_picture("sim:plot", maps.OPTIONS)

---@param sim table
---@param quantity string|function
---@param file? string|table
---@param options? table
local function plot_field(sim, quantity, file, options)
  if not maps.SIMULATION.accepts(sim) then
    errors.raise('sim:plot: call it with a colon, as in sim:plot("rho")')
  end
  -- A wrong name is reported here, or its message would name sim:sample.
  local state = State.find(sim)
  if state and state.evolution and type(quantity) == "string" then
    quantities.formula(state, quantity, "sim:plot")
  end
  maps.draw(declared, sim, quantity, file, options)
end

return manual.define({
  usage = "sim:plot(quantity [, file] [, options])",
  doc = "Draws a heat map of a quantity over r and z, or its profile at a fixed r or z. The "
    .. "quantity is a name or a function of p. Without a file, the picture appears in the "
    .. "terminal. Points without a value are left blank.",
  options = declared,
  example = 'sim:plot("rho", "rho.png", { mirror = true, log = true })\n'
    .. 'sim:plot("alpha", { z = 0 })',
}, plot_field)
