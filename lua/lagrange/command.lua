-- The console's command file. It is data: matched by pattern, and never run.

local V = dofile("./Script/lagrange/vector.lua")

local Command = { MOST_BYTES = 4096 }

local function number(text)
  local value = text:match("^[-+]?[%d.]+[eE]?[-+]?%d*$") and tonumber(text)
  return value and math.abs(value) < 1e15 and value or nil
end

local function positive(text)
  local value = number(text)
  return value and value > 0 and value or nil
end

local function vector(text)
  local x, y, z = text:match("^(%S+) +(%S+) +(%S+)$")
  x, y, z = number(x or ""), number(y or ""), number(z or "")
  return x and y and z and V.swap(V.new(x, y, z)) or nil
end

local function direction(text)
  local value = vector(text)
  return value and V.unit(value) and value
end

local function one_of(first, second)
  return function(text) return (text == first or text == second) and text or nil end
end

local function word(text) return text:match("^[%w.%-]+$") end

-- What each action needs, and how it is read.
local FIELDS = {
  abort = {},
  disarm = {},
  release = {},
  wait = { until_mjd = number },
  align = { dv_m_s = direction, top = direction, ignition_mjd = number, duration_s = positive },
  burn = {
    dv_m_s = direction,
    top = direction,
    ignition_mjd = number,
    duration_s = positive,
    engine = one_of("main", "jets"),
    afterwards = one_of("resume", "wait"),
    burn_name = word,
  },
  teleport = {
    epoch_mjd = number,
    position_m = vector,
    velocity_m_s = vector,
    acceleration_m_s2 = vector,
  },
}

local function read_values(text)
  local values, lines = {}, {}
  for line in text:gsub("^\239\187\191", ""):gmatch("[^\r\n]+") do
    line = line:match("^%s*(.*%S)")
    lines[#lines + 1] = line
    local key, value = (line or ""):match("^([%w_]+)%s*=%s*(.*)$")
    if key then values[key] = value end
  end
  return lines[1] == "-- lagrange-tui command" and lines[#lines] == "-- End" and values or nil
end

-- Nil for a text that is no whole command. Else the command and, if it cannot be used, why not.
function Command.parse(text)
  local values = read_values(text)
  local id = values and (values.id or ""):match("^%d+$") and number(values.id)
  if not id then return nil end
  local command = {
    id = id,
    action = values.action,
    session = values.session,
    vessel = values.vessel,
    expires_mjd = number(values.expires_mjd or ""),
    stops = number(values.stops or ""),
    coast = values.coast == "1",
    may_miss = values.may_miss == "1",
    reason = (values.reason or ""):gsub("[^ -~]", "?"):sub(1, 200),
  }
  if values.version ~= "1" then
    return command, "The scripts are of another version. Run lagrange-tui install-lua."
  end
  if not FIELDS[command.action] then return command, "The command's action is unknown." end
  if not command.expires_mjd then return command, "The command has no valid expires_mjd." end
  for key, read in pairs(FIELDS[command.action]) do
    command[key] = read(values[key] or "")
    if not command[key] then return command, "The command has no valid " .. key .. "." end
  end
  return command
end

return Command
