std = "lua54"
max_line_length = 100
read_globals = { "axil", "help" }
self = false
files["tests/**/*_spec.lua"] = { std = "+busted" }
-- Definitions for the type checker have no bodies.
files[".ci/types"] = { unused_args = false, globals = { "axil", "help" }, ignore = { "221", "241" } }
exclude_files = { "build*/" }
