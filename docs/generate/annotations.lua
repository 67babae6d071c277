-- LuaCATS annotations for the display's method of each command.
local catalog = require "generate.catalog"
local replies = require "perilune.display.replies"
local text = require "generate.text"

local BYTES, DONE = { "string? bytes" }, { "true? ok" }

-- What perilune.display.replies makes of each answer.
local RETURNS = {
  calibrate_touch = DONE,
  download_file = BYTES,
  download_filesystem = BYTES,
  echo = BYTES,
  get_animation_frame = { "integer? frame" },
  get_filesystem_directory = { "{ kind: perilune.FileKind, id: integer, size: integer }[]? files" },
  get_filesystem_space = { "integer? free in bytes" },
  get_string_extents = { "integer? width", "integer|string height or, on failure, the message" },
  one_wire_search = { "string[]? addresses of eight bytes each" },
  one_wire_transaction = BYTES,
  poll_key = { "perilune.KeyEvent|false|nil event false when no key is waiting" },
  read_customer_data = BYTES,
  read_module_type = { "integer? code" },
  read_scratchpad = BYTES,
  read_screen = { "string? bitmap a bitmap file: width, height, bits" },
  read_version = { 'string? version such as "8.6"' },
  xmodem_download_file = BYTES,
  xmodem_download_filesystem = BYTES,
}

local SAVES = { always = "It writes to flash.", if_remember = "With remember on, it writes to flash." }

local function type_of(parameter)
  if parameter.name:find("kind$") then return "perilune.FileKind|integer" end
  return parameter.allowed == "0 to 1" and "boolean|integer" or parameter.type
end

local function speakers(form)
  local list = {}
  for _, family in ipairs(catalog.families) do
    local which = catalog.availability(form, family)
    if which then table.insert(list, family.name .. (which == "yes" and "" or " (" .. which .. ")")) end
  end
  return table.concat(list, ", ")
end

--- LuaLS takes a function that is declared again as an overload.
local function add_method(add, form)
  add("\n--- %s. %s", form.summary, SAVES[form.saves] or "")
  add("---\n--- On %s.", speakers(form))
  local arguments = form.arguments
  for index, parameter in ipairs(form.parameters) do
    local allowed, varies = catalog.allowed(form, index)
    add("---@param %s %s # %s%s", parameter.name, type_of(parameter), allowed,
      varies and " on the " .. tostring(form.uses[1].model) or "")
  end
  if form.name:find("upload_") or form.name:find("download_") then
    add("---@param on_progress? fun(moved: integer, total: integer)")
    arguments = arguments .. (arguments == "" and "" or ", ") .. "on_progress"
  end
  local returns = RETURNS[form.name]
  assert(not returns == not replies[form.name], "RETURNS and replies.lua disagree on " .. form.name)
  for _, result in ipairs(returns or DONE) do add("---@return %s", result) end
  if not (returns and returns[2]) then add("---@return string? message") end
  add("function Display:%s(%s) end", form.name, arguments)
end

return function()
  local add, lines = text.lines()
  add("---@meta\n-- Generated from the command table, for editors.\n")
  add("---@class perilune.Display\nlocal Display = {}")
  for _, command in ipairs(catalog.commands) do
    for _, form in ipairs(command.forms) do add_method(add, form) end
  end
  return (table.concat(lines, "\n"):gsub(" +\n", "\n")) .. "\n"
end
