-- Puts a compiled app on a display, or takes it off.
--
-- Only script 0 runs by itself. The old one is deleted first, and the new one is made last, by renaming
-- a checked copy. So wherever the work is interrupted, the display boots one whole app or none. Every
-- file is listed in the manifest before it is sent, so the next run knows which files are ours.
local bindings = require "perilune.standalone.bindings"
local files = require "perilune.display.storage.files"
local manifest = require "perilune.display.storage.manifest"
local marker = require "perilune.standalone.deploy.marker"
local models = require "perilune.core.model"
local placement = require "perilune.standalone.placement"
local refusal = require "perilune.standalone.refusal"
local stores = require "perilune.display.storage.store"
local survey = require "perilune.standalone.deploy.survey"

local deploy = {}

---@alias perilune.DeployProgress fun(stage: "checking"|"uploading", done: integer, total: integer)

---@class perilune.DeployOptions
---@field on_progress? perilune.DeployProgress
---@field verify? boolean read back the files that the manifest says are unchanged, too

---@class perilune.Deployment
---@field uploaded integer files
---@field removed integer
---@field kept integer
---@field needs_power_cycle boolean before a host gets the keys that the old app bound

local BOOT = placement.name("script", 0)
local MOST_TRIES = 3

-- The quirks that are built into the files.
local BUILT_IN_QUIRKS = {
  "scripted_key_origin", "scripted_input_reports", "animation_big_endian", "output_unnumbered",
  "outputs_reversed",
}

local FOREIGN_BOOT = "the display has a script 0 of its own, and only one script can run at power-up. "
  .. "To replace it, keep a copy with `perilune fs get script 0 FILE`, remove it with "
  .. "`perilune fs rm script 0`, and deploy again"

local function check(result, problem)
  if not result then refusal.raise(nil, "%s", problem) end
  return result
end

local function check_fit(compiled, model)
  local built = compiled.model
  if built.name ~= model.name or built.firmware ~= model.firmware then
    refusal.raise(nil, "the app was compiled for the %s, but this is the %s; compile it with --model %s "
      .. "--firmware %s, or deploy its source", built, model, model.name, model.firmware)
  end
  for _, name in ipairs(BUILT_IN_QUIRKS) do
    if built.quirks[name] ~= model.quirks[name] then
      refusal.raise(nil, "the app was compiled with --quirk %s=%s; give compile and deploy the same", name,
        built.quirks[name] and "yes" or "no")
    end
  end
end

local function begin(display, on_progress)
  refusal.check_model(display.model)
  local job = { display = display, model = display.model, store = check(stores.open(display)) }
  function job.progress(stage)
    return function(done, total)
      if on_progress then on_progress(stage, done, total) end
    end
  end
  job.ours = survey.listed(job.store.manifest.deployed)
  job.stop_name = placement.name("script", job.store.manifest.values.stop or "")
  return job
end

local function send(job, bytes)
  local outcome, reason = job.display.link:await(bytes, { confirm = true })
  check(outcome == "done", reason)
end

local function entries_of(surveyed)
  local entries = {}
  for index, file in ipairs(surveyed) do entries[index] = file.entry end
  return entries
end

--- The highest free script id under `below`. A script with so high an id can be stored, but may not run.
local function spare_script_id(job, below)
  local id = below - 1
  while id > 0 and (job.store:size_of("script", id) or job.wanted[placement.name("script", id)]) do
    id = id - 1
  end
  return check(id > 0 and id, "the display has no free script id")
end

--- No command unbinds a key, so a key is bound to a script that is not there instead.
local function absent_script_id(job) return spare_script_id(job, models.HIGHEST_FILE_ID + 1) end

local function old_keys(job)
  local names = {}
  for _, name in ipairs(job.model.keys) do
    if (" " .. (job.store.manifest.values.keys or "") .. " "):find(" " .. name .. " ", 1, true) then
      table.insert(names, name)
    end
  end
  return names
end

--- Stops the running app, so that no key or touch can run a script of one app from the other.
local function stop_running_app(job)
  local model, stop = job.model, job.ours[job.stop_name]
  local parts = { model:encode("set_remember", 0), marker.erase(model) }
  if stop and stop.checksum then table.insert(parts, model:encode("run_script", stop.id)) end
  if model.touch then table.insert(parts, model:encode("delete_all_touch_regions")) end
  local absent = absent_script_id(job)
  for _, name in ipairs(old_keys(job)) do table.insert(parts, bindings.key(model, name, absent, absent)) end
  send(job, table.concat(parts))
end

local function is_unchanged(job, file)
  local name = placement.name(file.kind, file.id)
  local old, new = job.ours[name], job.wanted[name]
  return old and new and old.checksum == manifest.checksum(new.bytes)
end

--- Gives the app's files their ids. If a file turns out to be someone else's, they are given again.
local function place(job, compiled, verify)
  local store, ours = job.store, job.ours
  local function is_free(kind, id) return ours[placement.name(kind, id)] or not store:size_of(kind, id) end
  local function needs_reading(file)
    local will_run = file == ours[BOOT] or file == ours[job.stop_name]
    return verify or will_run or file.entry.pending or not is_unchanged(job, file)
  end
  while true do
    check(ours[BOOT] or not store:size_of("script", 0), FOREIGN_BOOT)
    local app = check(placement.place(compiled, job.model, ours, is_free))
    marker.add(app)
    job.wanted = {}
    for _, file in ipairs(app.files) do job.wanted[placement.name(file.kind, file.id)] = file end
    if check(survey.read(store, ours, needs_reading, job.progress("checking"))) == 0 then return app end
  end
end

--- The old files that are wrong or unwanted, and the new ones that are missing. Script 0 is in neither.
local function differences(job, app)
  local stale, missing = {}, {}
  for _, old in ipairs(job.ours) do
    if old ~= job.ours[BOOT] and not is_unchanged(job, old) then table.insert(stale, old) end
  end
  for _, new in ipairs(app.files) do
    if new ~= job.wanted[BOOT] and not is_unchanged(job, new) then table.insert(missing, new) end
  end
  return stale, missing
end

local function footprint(job, list)
  local total = 0
  for _, file in ipairs(list) do
    local size = file.entry and file.entry.size or #file.bytes
    total = total + job.store:footprint(size)
  end
  return total
end

--- The fonts and images that live runs stored are only a cache, so they are removed if room is needed.
local function assets_to_evict(job, stale, missing)
  local needed = footprint(job, missing)
  local free = check(job.store:room(#missing + 2)).bytes + footprint(job, stale)
    + footprint(job, { job.ours[BOOT] })
  if needed <= free then return {} end
  local assets = survey.listed(job.store.manifest.assets)
  check(survey.read(job.store, assets))
  if needed > free + footprint(job, assets) then
    refusal.raise(nil, "the app needs %d more bytes than the display has free; see perilune fs ls, and "
      .. "remove some files. Nothing was changed", needed - free - footprint(job, assets))
  end
  return assets
end

local function list_in_manifest(job, file, pending)
  local entry = {
    kind = file.kind, id = file.id, size = #file.bytes, checksum = manifest.checksum(file.bytes),
    pending = pending,
  }
  table.insert(job.store.manifest.deployed, entry)
end

local function put_and_read_back(job, file, on_progress)
  local function is_same(bytes) return bytes == file.bytes end
  for try = 1, MOST_TRIES do
    -- The id is free at first. A copy that read back wrong must be deleted before the next is sent.
    local upload = try == 1 and files.create or files.put
    check(upload(job.display, file.kind, file.id, file.bytes, on_progress))
    if is_same(check(job.store:read(file.kind, file.id, is_same))) then return end
  end
  refusal.raise(nil, "%s reads back wrong each time it is sent; check the cable, then deploy again",
    placement.name(file.kind, file.id))
end

local function upload(job, missing)
  local progress = job.progress("uploading")
  local done = 0
  local total = 0
  for _, file in ipairs(missing) do
    list_in_manifest(job, file, true)
    total = total + #file.bytes
  end
  check(job.store:save())
  for _, file in ipairs(missing) do
    put_and_read_back(job, file, function(sent) progress(done + sent, total) end)
    done = done + #file.bytes
    progress(done, total)
  end
  for _, entry in ipairs(job.store.manifest.deployed) do entry.pending = false end
end

local function replace(job, app, stale, missing)
  local store, boot = job.store, job.wanted[BOOT]
  local draft = { kind = "script", id = spare_script_id(job, absent_script_id(job)), bytes = boot.bytes }
  table.insert(missing, draft)
  local evicted = assets_to_evict(job, stale, missing)

  check(store:remove(entries_of { job.ours[BOOT] }))
  stop_running_app(job)
  check(store:remove(entries_of(stale)))
  check(store:remove(entries_of(evicted)))
  store.manifest.values.stop = nil
  upload(job, missing)
  list_in_manifest(job, boot, false)
  store.manifest.values = { app = app.name, stop = tostring(app.stop), keys = table.concat(app.keys, " ") }
  check(store:save())
  check(files.move(job.display, "script", draft.id, "script", 0))
  local function is_boot(bytes) return bytes == boot.bytes end
  check(is_boot(check(store:read("script", 0, is_boot))), "the display did not keep script 0; deploy again")
end

--- Only a restart unbinds keys, and firmware 8.3 has no command for one.
local function free_keys(job, before, after)
  local rebound = " " .. table.concat(after, " ") .. " "
  for _, name in ipairs(before) do
    if not rebound:find(" " .. name .. " ", 1, true) then
      if not job.model:has("reset") then return "needs power cycle" end
      check(job.display:reset())
      return "restarted"
    end
  end
end

local function install(display, compiled, options)
  check_fit(compiled, display.model)
  local job = begin(display, options.on_progress)
  local keys_before = old_keys(job)
  local app = place(job, compiled, options.verify)
  local stale, missing = differences(job, app)
  if stale[1] or missing[1] or not is_unchanged(job, job.wanted[BOOT]) then
    replace(job, app, stale, missing)
  else
    stop_running_app(job)
  end
  local keys = free_keys(job, keys_before, app.keys)
  if keys ~= "restarted" then send(job, job.model:encode("run_script", 0)) end
  return {
    uploaded = #missing, removed = #stale, kept = #app.files - #missing,
    needs_power_cycle = keys == "needs power cycle",
  }
end

local function remove(display, on_progress)
  local job = begin(display, on_progress)
  local store = job.store
  local ours = job.ours
  local keys_before = old_keys(job)
  check(survey.read(store, ours, nil, job.progress("checking")))
  local outcome = { uploaded = 0, removed = #ours, kept = 0, needs_power_cycle = false }
  if not (ours[1] or next(store.manifest.values) or store:has_old_copies()) then return outcome end
  job.wanted = {}
  check(store:remove(entries_of { ours[BOOT] }))
  stop_running_app(job)
  check(store:remove(store.manifest.deployed))
  store.manifest.values = {}
  check(store:save())
  outcome.needs_power_cycle = free_keys(job, keys_before, {}) == "needs power cycle"
  return outcome
end

--- Makes the display hold this app and no other, and starts it. Waits for the display.
---@param display perilune.Display
---@param compiled perilune.Compiled
---@param options? perilune.DeployOptions
---@return perilune.Deployment?
---@return string? message
function deploy.install(display, compiled, options)
  return refusal.catch(install, display, compiled, options or {})
end

--- Takes off whatever `install` put there, whole or not.
---@param display perilune.Display
---@param on_progress? perilune.DeployProgress
---@return perilune.Deployment?
---@return string? message
function deploy.remove(display, on_progress) return refusal.catch(remove, display, on_progress) end

return deploy
