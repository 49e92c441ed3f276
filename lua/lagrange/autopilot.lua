-- Takes or refuses each command, and runs one task at a time. It decides nothing else.

local files = dofile("./Script/lagrange/files.lua")
local Despin = dofile("./Script/lagrange/despin.lua")
local Ship = dofile("./Script/lagrange/ship.lua")
local Warp = dofile("./Script/lagrange/warp.lua")

local TASKS = {
  align = dofile("./Script/lagrange/align.lua"),
  burn = dofile("./Script/lagrange/burn.lua"),
  teleport = dofile("./Script/lagrange/teleport.lua"),
  wait = dofile("./Script/lagrange/wait.lua"),
}

local ANSWER_WALL_S = 5

local Autopilot = {}
Autopilot.__index = Autopilot

-- `history` outlives a restart of the script: when each burn was lit, and the last of them.
function Autopilot.new(session, gravity, options, history)
  local self = setmetatable({ session = session, warp = Warp.new() }, Autopilot)
  self.ship = Ship.new(vessel.get_focusinterface(), gravity, options)
  self.history = history or { lit_mjd = {} }
  self.heard_id, self.task_id, self.outcome, self.reason = 0, 0, "none", ""
  self.stops, self.notices = 0, 0
  return self
end

-- "idle", "ready" while it keeps warp down for the console, or the task's own state.
function Autopilot:state()
  if self.task then return self.task.state end
  return self.is_ready and "ready" or self.despin and "turning" or "idle"
end

function Autopilot:is_busy() return self.task or self.is_ready or self.despin end

-- Call it first in each turn, so that no handle is older than the turn.
function Autopilot:refresh()
  local ship, focus = self.ship, vessel.get_focusinterface()
  ship:refresh()
  if ship.name == focus:get_name() then return end
  if self:is_busy() then self:fail("The focus moved to another vessel.") end
  self.ship = Ship.new(focus, ship.gravity, ship.options)
end

local function end_task(self, outcome, reason)
  local task = self.task
  if task and task.lit_time then task:finish(task.is_done and "done" or "cut") end
  self.last_task, self.task, self.is_ready, self.despin = task or self.last_task, nil, false, nil
  self.outcome, self.reason = outcome, reason or ""
  self.ship.attitude:forget_motion()
  if self.ship.v then self.ship:let_go() end
end

function Autopilot:fail(reason)
  if self.ship.v then self.ship:cut_all_thrust() end
  end_task(self, "failed", reason)
  self.stops = self.stops + 1
  self.warp:drop()
end

local function become_ready(self)
  self.is_ready, self.answer_due = true, oapi.get_systime() + ANSWER_WALL_S
  self.warp:limit(1)
end

local function burn_key(self, name) return files.encode(self.ship.name) .. " " .. name end

local function objection(self, command)
  local ship = self.ship
  if command.session ~= self.session then return "The command predates this run of the script." end
  if command.vessel ~= files.encode(ship.name) then return "The command is for another vessel." end
  if oapi.get_simmjd() > command.expires_mjd then return "The command's time has passed." end
  if command.action == "release" then return nil end
  if command.stops and command.stops ~= self.stops then
    return "The autopilot was stopped while that command was on its way."
  end
  if self.task and self.task.lit_time then return "A burn is under way." end
  if command.burn_name and self.history.lit_mjd[burn_key(self, command.burn_name)] then
    return "That burn was lit once already."
  end
  if ship.v:is_landed() and command.action ~= "teleport" and command.action ~= "wait" then
    return "The vessel is landed."
  end
end

local function begin(self, command)
  local task, problem
  if TASKS[command.action] then
    task, problem = TASKS[command.action].new(command, self.ship, self.task)
    if problem then return problem end
  end
  end_task(self, task and "running" or "done")
  self.task, self.last_task, self.task_id = task, nil, command.id
end

-- The pilot's own throttle stays as it is, and a spin is still stopped.
local function disarm(self, reason)
  local despin = self.despin
  if self.task or self.outcome ~= "failed" then end_task(self, "done", reason) end
  self.is_ready, self.despin, self.stops = false, despin, self.stops + 1
  self.warp:drop()
end

-- `problem` is what the parser found wrong. An abort or a disarm is obeyed whatever else it says.
function Autopilot:take(command, problem)
  local is_new = command.id > self.heard_id
  if command.action == "abort" then
    self:fail("Aborted from the console.")
  elseif command.action == "disarm" and (is_new or command.session ~= self.session) then
    disarm(self, command.reason)
  else
    if not is_new then return end
    self.heard_id = command.id
    self.refusal = problem or objection(self, command) or begin(self, command)
    return
  end
  self.heard_id, self.task_id, self.refusal = math.max(command.id, self.heard_id), command.id, nil
end

local function give_notice(self, text) self.notice, self.notices = text, self.notices + 1 end

-- Thrust that the script did not order would spoil the burn, or the coast to it.
local function guard_throttles(self, task)
  if task.command.action ~= "burn" and not task.command.coast then return end
  local level = self.ship:close_throttles(task.state == "burning" or task.was_burning)
  task.was_burning = task.state == "burning"
  if level > 0 and not task.has_closed_throttle then
    task.has_closed_throttle = true
    give_notice(self, string.format(
      "A throttle was open at %.0f%%. The autopilot closed it, to keep to the plan.", 100 * level
    ))
  end
end

-- Burns that lie ahead again have not been flown.
local function follow_time_jump(self, frame)
  local history = self.history
  if self:is_busy() then self:fail("The date was changed.") end
  for key, mjd in pairs(history.lit_mjd) do
    if mjd > frame.mjd then history.lit_mjd[key] = nil end
  end
  if history.burn and history.burn.lit_mjd > frame.mjd then history.burn = nil end
end

local function limit_warp(self, frame)
  local task, warp = self.task, self.warp
  if warp:observe() and self.is_ready and frame.wall_time > self.answer_due then
    self.is_ready = false -- the pilot will wait no longer for the console
    warp:give_way()
  end
  if task then
    local longest = Warp.longest_full_frame(self.ship, task.command.action == "wait")
    if frame.step > longest and self.ship.gravity.is_oblate and not task.lit_time then
      give_notice(self, string.format(
        "Orbiter dropped nonspherical gravity for a frame of %.0f s. Check the plan.", frame.step
      ))
    end
    local for_forces = Warp.keeping_forces(self.ship, frame, longest)
    warp:limit(math.min(task:warp_limit(frame), for_forces), task.state ~= "waiting")
  else
    warp:limit(self.is_ready and 1 or math.huge)
  end
  -- A level may act in this frame or the next, and must suit the longer of the two.
  frame.usual_step = frame.wall_step * warp.current
  frame.control_step = math.max(frame.step, frame.usual_step)
end

local function run_task(self, task, frame)
  guard_throttles(self, task)
  local outcome, reason = task:step(frame)
  if task.lit_mjd then
    self.history.burn = task
    self.history.lit_mjd[burn_key(self, task.command.burn_name)] = task.lit_mjd
  end
  if task.notice then give_notice(self, task.notice) end
  task.notice, task.is_done = nil, outcome == "done"
  if outcome == "done" then
    end_task(self, "done")
    local command = task.command
    if command.action == "wait" or command.afterwards == "wait" then become_ready(self) end
  elseif outcome == "missed" and task.command.may_miss then
    end_task(self, "failed", reason)
    become_ready(self)
  elseif outcome then
    self:fail(reason)
    if task.align or task.lit_time then self.despin = Despin.new(self.ship, frame) end
  elseif task.is_frame_cut then
    self.warp:limit(1)
  end
end

function Autopilot:step(frame)
  if frame.has_jumped then follow_time_jump(self, frame) end
  if self.history.burn then self.history.burn:tail_off(frame) end
  limit_warp(self, frame)
  if self.task then
    run_task(self, self.task, frame)
  elseif self.despin and not self.despin:step(frame) then
    self.despin = nil
  end
end

return Autopilot
