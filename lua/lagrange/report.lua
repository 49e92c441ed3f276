-- The autopilot's status, as a section of the snapshot and as a note on Orbiter's screen.

local V = dofile("./Script/lagrange/vector.lua")
local files = dofile("./Script/lagrange/files.lua")
local Warp = dofile("./Script/lagrange/warp.lua")

local report = {}

local PROTOCOL = 2

local function status_section(autopilot, frame, sequence, is_stopped)
  local ship, task = autopilot.ship, autopilot.task or autopilot.last_task
  local craft, command = ship:craft(), task and task.command or {}
  local _, turn_time = ship.attitude:pace(craft)
  local safe_warp = frame and Warp.keeping_forces(ship, frame, Warp.longest_full_frame(ship))
  return {
    "Autopilot",
    { "protocol", PROTOCOL },
    { "session", autopilot.session },
    { "sequence", sequence },
    -- Encoded twice, so that the console can send the name back without knowing its code page.
    { "vessel", files.encode(files.encode(ship.name)) },
    { "state", is_stopped and "stopped" or autopilot:state() },
    { "heard_id", autopilot.heard_id },
    { "refusal", autopilot.refusal and files.encode(autopilot.refusal) },
    { "task_id", autopilot.task_id },
    { "action", command.action },
    { "outcome", autopilot.outcome },
    { "reason", files.encode(autopilot.reason) },
    { "ignition_mjd", command.ignition_mjd },
    { "dv_left_m_s", task and task.gained and V.length(task:left()) },
    { "dv_gained_m_s", task and task.lit_time and V.length(task.gained) },
    { "turn_s", turn_time },
    { "jets_m_s2", craft.weakest_push / craft.mass },
    { "jet_fuel_kg", craft:fuel(craft.jet_tanks) },
    { "pilot_warp", autopilot.warp.wanted },
    { "stops", autopilot.stops },
    { "safe_warp", safe_warp and math.min(safe_warp, 1e6) },
    { "most_throttle", craft.most_throttle },
    { "on_off_engine", ship.is_on_off or nil },
    { "notices", autopilot.notices },
    { "notice", autopilot.notice and files.encode(autopilot.notice) },
  }
end

local function burn_section(burn)
  return {
    "Last burn",
    { "name", burn.command.burn_name },
    { "vessel", files.encode(burn.ship.name) },
    { "progress", burn:progress() },
    { "lit_mjd", burn.lit_mjd },
    { "end_mjd", burn.end_mjd or burn.lit_mjd + burn.command.duration_s / 86400 },
    { "dv_gained_m_s", V.length(burn.gained) },
    { "dv_left_m_s", V.length(burn:left()) },
  }
end

function report.sections(autopilot, frame, sequence, is_stopped)
  local burn = autopilot.history.burn
  return { status_section(autopilot, frame, sequence, is_stopped), burn and burn_section(burn) }
end

-- A text that changes whenever the console should hear at once.
function report.news(autopilot)
  local burn = autopilot.history.burn
  return table.concat({
    autopilot:state(), autopilot.outcome, autopilot.heard_id, autopilot.notices,
    autopilot.ship.name, burn and burn:progress(),
  }, " ")
end

local function countdown(seconds)
  if seconds < 100 then return string.format("T-%.1f s", seconds) end
  local minutes = math.floor(seconds / 60)
  return string.format("T-%.0f:%02d:%02d", math.floor(minutes / 60), minutes % 60, seconds % 60)
end

function report.note(autopilot)
  local task, state = autopilot.task, autopilot:state()
  if autopilot.outcome == "failed" then return "Lagrange: " .. autopilot.reason end
  if state == "ready" then return "Lagrange: waiting for the console" end
  if not task and autopilot.reason ~= "" then return "Lagrange: off. " .. autopilot.reason end
  if not task then return "Lagrange: standing by" end
  local command = task.command
  if task.lit_time then
    return string.format("Lagrange AB: %s, %.3f m/s to go", state, V.length(task:left()))
  elseif command.ignition_mjd then
    local seconds = math.max((command.ignition_mjd - oapi.get_simmjd()) * 86400, 0)
    local mode = command.action == "burn" and "AB" or "AA"
    local size = V.length(command.dv_m_s)
    return string.format("Lagrange %s: %s, %.3f m/s at %s", mode, state, size, countdown(seconds))
  elseif command.until_mjd then
    local seconds = math.max((command.until_mjd - oapi.get_simmjd()) * 86400, 0)
    return "Lagrange: next check at " .. countdown(seconds)
  end
  return "Lagrange: " .. state
end

return report
