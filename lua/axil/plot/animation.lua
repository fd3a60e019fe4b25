-- Frames gathered during a run, and drawn as an animated GIF.
local Figure = require "axil.plot.figure"
local arguments = require "axil.plot.arguments"
local content = require "axil.plot.content"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local output = require "axil.plot.output"
local schema = require "axil.util.schema"

---@class axil.Animation
local Animation = { __name = "animation", __index = {},
  __newindex = schema.unassignable "axil.animation" }
local methods = Animation.__index

---@class axil.Film what an animation holds
---@field frames axil.Page[]
---@field windows table<string, axil.Window>
---@field options table

---@type table<axil.Animation, axil.Film>
local films = setmetatable({}, { __mode = "k" })

local ANIMATION = schema.registered(films, "an animation (call its methods with a colon)")

local MAX_FRAMES = 1000 -- a map takes up to a megabyte

local new_options = schema.options("axil.animation", {
  arguments.FPS,
  { "same_range", schema.boolean, default = true,
    doc = "Gives every frame one scale of values. Otherwise each has its own." },
})

methods.add = manual.define({
  name = "animation:add",
  arguments = 4,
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
  local film = films[self]
  if #film.frames == MAX_FRAMES then
    errors.raise("animation:add: an animation holds at most %d frames", MAX_FRAMES)
  end
  if Figure.type.accepts(subject) then
    if ... ~= nil then errors.raise("animation:add: a figure takes its options in axil.figure") end
    table.insert(film.frames, Figure.page(subject, "animation:add"))
  else
    table.insert(film.frames,
      { panels = { content.panel("animation:add", film.windows, subject, ...) } })
  end
  return self
end)

local plot_options = schema.options("animation:plot", {
  { "file", schema.path, doc = "Another way to name the file." },
  arguments.SIZE,
})

methods.plot = manual.define({
  usage = "animation:plot(file [, options])",
  doc = "Draws the frames so far in a .gif file, which plays in a loop.",
  options = plot_options,
},
---@param self axil.Animation
---@param file? string|table
---@param options? table
function(self, file, options)
  schema.argument("animation:plot", "self", ANIMATION, self)
  local film, checked = films[self], arguments.check(plot_options, file, options)
  if not (checked.file or ""):lower():find("%.gif$") then
    errors.raise("animation:plot: give a file whose name ends in .gif, not %s",
      schema.show(checked.file))
  elseif #film.frames == 0 then
    errors.raise("animation:plot: there are no frames; see animation:add")
  end
  if film.options.same_range then
    local all = {}
    for _, frame in ipairs(film.frames) do
      table.move(frame.panels, 1, #frame.panels, #all + 1, all)
      frame.peers = all
    end
  end
  output.write("animation:plot", film.frames, checked.file, checked.size,
    math.floor(100 / film.options.fps + 0.5))
end)

---@return integer
function Animation:__len()
  return films[self] and #films[self].frames or 0
end

---@return string
function Animation:__tostring()
  return ("animation of %d frame%s"):format(#self, #self == 1 and "" or "s")
end

return manual.define({
  usage = "axil.animation [{ fps = ... }] -> animation",
  doc = "Starts an animation. Add each frame with animation:add, then call animation:plot.",
  options = new_options,
  example = "local movie = axil.animation { fps = 12 }\n"
    .. 'for frame = 1, 4 do\n  sim:evolve { steps = 5 }\n  movie:add(sim, "rho")\nend\n'
    .. 'movie:plot("rho.gif")',
},
---@param options? table
---@return axil.Animation
function(options)
  local animation = setmetatable({}, Animation)
  films[animation] = { options = new_options:check(options), frames = {}, windows = {} }
  return animation
end)
