-- Orbiter's own options, which Lua can learn only from its settings file.

local files = dofile("./Script/lagrange/files.lua")

local Options = {}

local MOST_BYTES = 100000

-- Orbiter writes a key only when it is not the default.
function Options.read()
  local text = files.read("Orbiter_NG.cfg", MOST_BYTES) or files.read("Orbiter.cfg", MOST_BYTES)
  text = "\n" .. (text or ""):lower()
  local function value(key) return text:match("\n[ \t]*" .. key .. "[ \t]*=[ \t]*([%w.+%-]+)") end
  local share = tonumber(value("stabiliseslimit") or "") or 0.01
  return {
    -- The file may be another copy's, so what the tanks are seen to do overrules this.
    is_fuel_unlimited = value("unlimitedfuel") == "true",
    -- In a frame longer than this share of an orbit, Orbiter drops all but the main body's pull.
    stabilised_share = value("stabiliseorbits") == "false" and math.huge or math.max(share, 1e-4),
  }
end

return Options
