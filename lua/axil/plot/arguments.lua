-- The options and the forms of call that every kind of picture shares.
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"

local arguments = {}

local PAIR = schema.list(schema.number { min = -1e300, max = 1e300 }, { min = 2, max = 2 })

arguments.RANGE = schema.type("{ low, high }, two finite numbers with low < high", function(value)
  return PAIR.accepts(value) and value[1] < value[2]
end)

arguments.ASPECT = schema.number { min = 0.1, max = 10 }

arguments.TITLE = { "title", schema.string, doc = "A title, printed exactly as it is written." }

arguments.FPS = { "fps", schema.number { min = 0.1, max = 50 }, default = 10,
  doc = "Frames per second." }
local FILE = { "file", schema.path, default_text = "the terminal",
  doc = "Where the picture goes. The extension chooses the format: .png, .svg, .pdf or .gif." }

arguments.SIZE = { "size", schema.list(schema.integer { min = 100, max = 8000 },
  { min = 2, max = 2 }), default_text = "to suit the content",
  doc = "{ width, height } of the file, in pixels; in points for a PDF." }

---Declares the options of a panel, and those of a picture that holds that panel alone.
---@param owner string the function that draws it alone
---@param list axil.Option[]
---@return axil.Options
function arguments.for_picture(owner, list)
  local all = table.move(list, 1, #list, 3, { FILE, arguments.SIZE })
  return schema.options(owner, all)
end

---Checks what ends a call: nothing, a file, options, or a file and options.
---@param declared axil.Options
---@param file? string|table
---@param options? table
---@return table options with the file among them
function arguments.check(declared, file, options)
  if type(file) == "table" and getmetatable(file) == nil and options == nil then
    return declared:check(file)
  end
  options = declared:check(options)
  if file ~= nil then
    if options.file then errors.raise("%s: the file is named twice", declared.owner) end
    options.file = schema.argument(declared.owner, "file", schema.path, file)
  end
  return options
end

return arguments
