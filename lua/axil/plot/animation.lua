-- Frames gathered during a run, and saved as an animated GIF.
local Figure = require "axil.plot.figure"
local arguments = require "axil.plot.arguments"
local content = require "axil.plot.content"
local errors = require "axil.errors"
local manual = require "axil.manual"
local output = require "axil.plot.output"
local schema = require "axil.schema"

---@class axil.Animation
---@field frames axil.Page[]
---@field windows table<string, axil.Window>
---@field options table
local Animation = { __name = "animation", attributes = {}, __index = {} }
local methods = Animation.__index

local ANIMATION = schema.instance(Animation, "an animation (call its methods with a colon)")

local MAX_FRAMES = 1000 -- a map takes up to a megabyte

local new_options = schema.options("axil.animation", {
  arguments.FPS,
  { "same_range", schema.boolean, default = true,
    doc = "Gives every frame one scale of values. Otherwise each has its own." },
  arguments.SIZE,
})

methods.add = manual.define({
  name = "animation:add",
  usage = "animation:add(series | sim, quantity | figure [, options]) -> animation",
  doc = "Adds a frame: what axil.plot or sim:plot would draw, with their options, or a figure. "
    .. "Frames of a simulation keep the window in r and z that the first one had.",
},
---@param self axil.Animation
---@param subject any
---@param ... any
---@return axil.Animation
function(self, subject, ...)
  schema.argument("animation:add", "self", ANIMATION, self)
  if #self.frames == MAX_FRAMES then
    errors.raise("animation:add: an animation holds at most %d frames", MAX_FRAMES)
  end
  if Figure.type.accepts(subject) then
    if ... ~= nil then errors.raise("animation:add: a figure takes its options in axil.figure") end
    table.insert(self.frames, Figure.page(subject, "animation:add"))
  else
    table.insert(self.frames,
      { panels = { content.panel("animation:add", self.windows, subject, ...) } })
  end
  return self
end)

methods.save = manual.define({
  name = "animation:save",
  usage = "animation:save(file)",
  doc = "Writes the frames so far to a .gif file, which plays in a loop.",
},
---@param self axil.Animation
---@param file string
function(self, file)
  schema.argument("animation:save", "self", ANIMATION, self)
  schema.argument("animation:save", "file", schema.path, file)
  if not file:lower():find("%.gif$") then
    errors.raise("animation:save: the name must end in .gif, unlike %s", schema.show(file))
  elseif #self.frames == 0 then
    errors.raise("animation:save: there are no frames; see animation:add")
  end
  if self.options.same_range then
    local all = {}
    for _, frame in ipairs(self.frames) do
      table.move(frame.panels, 1, #frame.panels, #all + 1, all)
      frame.peers = all
    end
  end
  output.write("animation:save", self.frames, file, self.options.size,
    math.floor(100 / self.options.fps + 0.5))
end)

---@return integer
function Animation:__len()
  return #self.frames
end

---@return string
function Animation:__tostring()
  return ("animation of %d frame%s"):format(#self, #self == 1 and "" or "s")
end

return manual.define({
  name = "axil.animation",
  usage = "axil.animation [{ fps = ... }] -> animation",
  doc = "Starts an animation. Add each frame with animation:add, then call animation:save.",
  options = new_options,
  example = "local movie = axil.animation { fps = 12 }\n"
    .. 'for frame = 1, 4 do\n  sim:evolve { steps = 5 }\n  movie:add(sim, "rho")\nend\n'
    .. 'movie:save("rho.gif")',
},
---@param options? table
---@return axil.Animation
function(options)
  options = new_options:check(options)
  return setmetatable({ options = options, frames = {}, windows = {} }, Animation)
end)
