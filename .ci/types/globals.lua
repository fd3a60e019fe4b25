---@meta _
-- What lua/axil/shell gives every script.
axil = require "axil"
help = axil.help
