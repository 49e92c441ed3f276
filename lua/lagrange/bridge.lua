-- One turn of the bridge: hear the console, fly, and report.

local files = dofile("./Script/lagrange/files.lua")
local report = dofile("./Script/lagrange/report.lua")
local world = dofile("./Script/lagrange/world.lua")
local Autopilot = dofile("./Script/lagrange/autopilot.lua")
local Clock = dofile("./Script/lagrange/clock.lua")
local Command = dofile("./Script/lagrange/command.lua")
local Gravity = dofile("./Script/lagrange/gravity.lua")
local Options = dofile("./Script/lagrange/options.lua")
local Snapshot = dofile("./Script/lagrange/snapshot.lua")

local Bridge = {}
Bridge.__index = Bridge

local POLL_WALL_S, RETRY_WALL_S, COMPLAIN_WALL_S = 0.05, 0.03, 2
local GREETING = "-- lagrange-tui script started "
local CALM, ALARM = { r = 0.5, g = 1, b = 0.6 }, { r = 1, g = 0.35, b = 0.35 }
-- The console writes each command to both, since another program may hold one of them open.
local COMMAND_FILES = { "lagrange-command.txt", "lagrange-command-spare.txt" }

-- `history` is what the last run of the script left, if it ran in this interpreter.
function Bridge.new(settings, history)
  local self = setmetatable({ sequence = 0, clock = Clock.new(), inboxes = {} }, Bridge)
  self.live_path = settings.folder .. "/lagrange-live.txt"
  self.export_interval = 1 / math.max(settings.snapshots_per_second, 1)
  self.next_poll, self.next_export = 0, 0
  self.written_time = oapi.get_systime()
  world.share(settings.folder)

  -- Each command quotes this back, so that none from before this start is obeyed.
  local address = tostring(self):match("(%x+)$")
  local session = string.format("%.0f-%.0f-%s", os.time(), os.clock() * 1000, address)
  self.autopilot = Autopilot.new(session, Gravity.new(), Options.read(), history)
  -- The greeting replaces any old command, and ends a copy that runs in another interpreter.
  files.replace(settings.folder .. "/" .. COMMAND_FILES[1], GREETING .. session .. "\n")
  for index, name in ipairs(COMMAND_FILES) do
    local path = settings.folder .. "/" .. name
    self.inboxes[index] = { path = path, text = files.read(path, Command.MOST_BYTES) }
  end

  if settings.note then
    self.note = oapi.create_annotation()
    self.note:set_pos(0.02, 0.12, 0.7, 0.2)
    self.note:set_size(0.7)
  end
  return self
end

local function poll(self, inbox)
  local text = files.read(inbox.path, Command.MOST_BYTES)
  if not text or text == inbox.text then return end
  local is_first_sight = inbox.text == nil
  inbox.text = text
  if text:sub(1, #GREETING) == GREETING and not is_first_sight then
    return self:stop("Another copy of the script took over.")
  end
  local command, problem = Command.parse(text)
  if not command or (text == self.command_text and command.id == self.autopilot.heard_id) then
    return
  end
  self.command_text = text
  self.autopilot:take(command, problem)
end

local function fly(self, wall_time)
  local autopilot, frame = self.autopilot, self.clock:frame()
  autopilot:refresh()
  if wall_time >= self.next_poll then
    self.next_poll = wall_time + POLL_WALL_S
    for _, inbox in ipairs(self.inboxes) do poll(self, inbox) end
  end
  if self.is_stopped or not frame then return end
  autopilot.ship.gravity:observe(autopilot.ship.v, frame)
  autopilot:step(frame)
  self.clock:end_turn()
end

local function show(self, text, is_alarm)
  if self.note and text ~= self.note_text then
    self.note_text = text
    self.note:set_colour(is_alarm and ALARM or CALM)
    self.note:set_text(text)
  end
end

local function export(self, wall_time)
  local autopilot = self.autopilot
  local news = report.news(autopilot)
  if wall_time < self.next_export and news == self.news then return end
  self.news, self.next_export = news, wall_time + self.export_interval
  self.sequence = self.sequence + 1
  local sections = report.sections(autopilot, self.clock.last, self.sequence, self.is_stopped)
  local text = Snapshot.text(autopilot.ship, sections)
  local written, problem = files.replace(self.live_path, text)
  if written then self.written_time = wall_time end
  if wall_time - self.written_time > COMPLAIN_WALL_S then
    return show(self, "Lagrange: cannot write " .. tostring(problem), true)
  end
  if not written then self.next_export = wall_time + RETRY_WALL_S end
  show(self, report.note(autopilot), autopilot.outcome == "failed")
end

-- Orbiter would end the job in silence, with the engine as it was.
local function protected(self, work, wall_time)
  local worked, problem = pcall(work, self, wall_time)
  if worked then return end
  local autopilot, reason = self.autopilot, "Lua error: " .. tostring(problem)
  -- While idle it holds no thrust, and must not cut the pilot's own in every frame.
  if autopilot:is_busy() then pcall(autopilot.fail, autopilot, reason) end
  autopilot.outcome, autopilot.reason = "failed", reason
  pcall(show, self, "Lagrange: " .. reason, true)
end

-- Returns whether to go on.
function Bridge:turn()
  local wall_time = oapi.get_systime()
  if not self.is_stopped then protected(self, fly, wall_time) end
  if not self.is_stopped then protected(self, export, wall_time) end
  return not self.is_stopped
end

function Bridge:abort()
  self.autopilot:refresh()
  self.autopilot:fail("Aborted from Orbiter's Lua console.")
end

-- Returns the history of burns, for the next run of the script.
function Bridge:stop(reason)
  local autopilot = self.autopilot
  if self.is_stopped then return autopilot.history end
  autopilot:refresh()
  if autopilot:is_busy() then autopilot:fail(reason) end
  self.is_stopped, self.next_export = true, 0
  protected(self, export, oapi.get_systime())
  if self.note then oapi.del_annotation(self.note) end
  self.note = nil
  return autopilot.history
end

return Bridge
