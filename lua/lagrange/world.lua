-- Copies what the console needs of Orbiter's world into the snapshot folder, for a console that
-- can see only that folder.

local files = dofile("./Script/lagrange/files.lua")

local world = {}

local COPY_NAME = ".lagrange-world.txt" -- the dot keeps it from being taken for a snapshot
local HEADING = "-- lagrange-tui copy of Orbiter's world\nversion = 1\n"
local MOST_BYTES, MOST_DEGREE, LONGEST_ROW = 2000000, 100, 200
local SERIES = { Earth = "Vsop87B", Moon = "ELP82", Sun = "Vsop87E" }
local OPTIONS = { nonsphericalgravitysources = true, radiationpressure = true }

-- The `key = value` lines, and the values by lower-case key. As in Orbiter, the first counts.
local function settings_of(text, wanted)
  local lines, values = {}, {}
  for line in text:gmatch("[^\r\n]+") do
    if line:match("^%s*END_PARSE") then break end
    local key, value = line:match("^%s*([%w_]+)%s*=%s*([^;]*)")
    if key and (not wanted or wanted[key:lower()]) then
      lines[#lines + 1] = key .. " = " .. value
      values[key:lower()] = values[key:lower()] or value:match("^(.-)%s*$")
    end
  end
  return table.concat(lines, "\n"), values
end

-- A whole field is megabytes, and Orbiter uses only its first degrees.
local function field_of(path, cutoff)
  local degree = math.min(cutoff, MOST_DEGREE)
  local count, rows = (degree + 1) * (degree + 2) / 2, {}
  for row in (files.read(path, count * LONGEST_ROW) or ""):gmatch("[^\r\n]+") do
    if #rows < count then rows[#rows + 1] = row end
  end
  return rows[1] and table.concat(rows, "\n")
end

local function copy_text()
  local parts = { HEADING }
  local function add(path, text)
    if text then parts[#parts + 1] = "=== " .. path .. "\n" .. text:gsub("\r", "") .. "\n" end
  end
  for _, body in ipairs({ "Earth", "Moon", "Sun" }) do
    local path = "Config/" .. body .. ".cfg"
    local text = files.read(path, MOST_BYTES)
    if not text then return nil end
    local lines, values = settings_of(text)
    add(path, lines)
    path = "Config/" .. body .. "/Data/" .. SERIES[body] .. ".dat"
    add(path, files.read(path, MOST_BYTES))
    local cutoff = tonumber(values.gravcoeffcutoff or "")
    if values.gravmodelpath and cutoff and cutoff >= 0 then
      path = "GravityModels/" .. values.gravmodelpath:gsub("\\", "/")
      add(path, field_of(path, math.floor(cutoff)))
    end
  end
  for _, path in ipairs({ "Orbiter_NG.cfg", "Orbiter.cfg" }) do
    local text = files.read(path, MOST_BYTES)
    add(path, text and (settings_of(text, OPTIONS)))
  end
  return table.concat(parts)
end

-- A failure is no reason not to fly: the console then integrates the bodies, and says so.
function world.share(folder)
  pcall(function()
    local path, text = folder .. "/" .. COPY_NAME, copy_text()
    if text and text ~= files.read(path, #text + 1) then files.replace(path, text) end
  end)
end

return world
