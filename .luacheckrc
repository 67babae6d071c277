std = "lua54"
max_line_length = 110
self = false
exclude_files = { "build" }
files["**/*_spec.lua"] = { std = "+busted" }
files["lua/perilune/display/annotations"] = { unused = false, unused_args = false }
