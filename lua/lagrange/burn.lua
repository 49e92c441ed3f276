-- AB: lights the engine on time, cuts off by measured dV, and trims with the translation jets.

local V = dofile("./Script/lagrange/vector.lua")
local Align = dofile("./Script/lagrange/align.lua")
local LongFrame = dofile("./Script/lagrange/long_frame.lua")
local Meter = dofile("./Script/lagrange/meter.lua")
local Warp = dofile("./Script/lagrange/warp.lua")

local max, min, rad = math.max, math.min, math.rad

local Burn = {}
Burn.__index = Burn

local MAY_IGNITE, MAY_IGNITE_RATE, MUST_CUT_OFF = rad(0.5), rad(0.5), rad(10)
local LAG_FRAMES, SHORTEST_LAG = 4, 0.15
local STEERING_S = 10 -- a sideways error is steered out over at least this much thrust
local SETTLED_FRAMES = 3
local JETS_APPROACH_WALL_S, CUTOFF_WALL_S = 0.2, 0.5
local LEAST_THROTTLE, LEAST_THRUST_SHARE = 0.03, 0.25
local LONGEST_FRAME_S, LONGEST_AIMING_S = 20, 300
local TAIL_OFF_TURNS = 3 -- thrust that was cut may act for one frame more, and shows after it

local function engine_problem(craft)
  if not craft.has_engine then return "The vessel has no main engine." end
  if craft.is_dry then return "The main tank is empty." end
  if craft.most_throttle < LEAST_THROTTLE then
    return "The main engine pushes too far off the centre of mass for the jets to hold."
  end
end

local function push_problem(craft)
  return craft.weakest_push <= 0 and "The vessel lacks jets to push on all three axes." or nil
end

local function balancing_problem(ship, command)
  local craft = ship:craft()
  if craft.most_throttle == 1 or ship.options.is_fuel_unlimited then return nil end
  if craft.balancing_flow * command.duration_s > craft:fuel(craft.jet_tanks) then
    return "The main engine is off centre, and the jets lack the fuel to hold it for so long."
  end
end

function Burn.new(command, ship, previous)
  local craft, is_main = ship:craft(), command.engine == "main"
  local problem = is_main and (engine_problem(craft) or balancing_problem(ship, command))
    or craft:jet_problem() or not is_main and push_problem(craft)
  if problem then return nil, problem end
  local self = setmetatable({ command = command, ship = ship, state = "waiting" }, Burn)
  if is_main then
    self.align = Align.new(command, ship, previous)
    self.state = self.align.state
  end
  self.size, self.direction = V.length(command.dv_m_s), V.unit(command.dv_m_s)
  self.tolerance = min(max(1e-3 * self.size, 2e-5), 1e-3)
  self.meter, self.gained, self.settled_frames = Meter.new(ship), V.ZERO, 0
  self.longest_step = ship.attitude:pace(craft)
  return self
end

function Burn:left() return V.sub(self.command.dv_m_s, self.gained) end

function Burn:seconds_lit(frame) return (frame.mjd - self.command.ignition_mjd) * 86400 end

function Burn:warp_limit(frame)
  local working = self.longest_step / frame.wall_step
  if self.moving or self.is_frame_cut then
    return 1
  elseif self.state == "burning" then
    local seconds = V.length(self:left()) * self.command.duration_s / self.size
    local most = min(self.aim_by and working or 3 * working, 30)
    return min(Warp.approaching(seconds, CUTOFF_WALL_S, frame), most)
  elseif self.state == "trimming" then
    return min(working, 30)
  elseif self.align then
    return self:seconds_lit(frame) > 0 and 1 or self.align:warp_limit(frame)
  end
  local approach = Warp.approaching(-self:seconds_lit(frame), JETS_APPROACH_WALL_S, frame)
  return max(approach, min(working, 30))
end

local function jets_push(craft) return craft.MOST_PUSH_LEVEL * craft.weakest_push / craft.mass end

local function start_trim(self, frame)
  local needed = V.length(self:left()) / jets_push(self.ship:craft())
  self.state, self.give_up_time = "trimming", frame.time + 120 + 3 * needed
end

local function trim(self, frame)
  local ship, left = self.ship, self:left()
  local craft, size = ship:craft(), V.length(left)
  self.settled_frames = size < self.tolerance and self.settled_frames + 1 or 0
  if self.settled_frames >= SETTLED_FRAMES then return "done" end
  if frame.time > self.give_up_time or push_problem(craft) then
    if size < 50 * self.tolerance then return "done" end
    return "failed", string.format("The jets cannot trim the last %.2f m/s.", size)
  end
  local push, torque = craft:push_levels(left, max(LAG_FRAMES * frame.control_step, SHORTEST_LAG))
  ship:fire(ship.attitude:levels(craft, frame, nil, nil, torque, true), push)
end

-- The dV that is due at a time since ignition, and its rate, for a steady engine that ends on time.
local function schedule(self, seconds)
  local duration, exhaust_speed = self.command.duration_s, self.ship:craft().exhaust_speed
  seconds = min(max(seconds, 0), duration)
  if self.ship.options.is_fuel_unlimited or self.size < 1e-6 * exhaust_speed then
    return self.size * seconds / duration, self.size / duration
  end
  local share_per_s = (1 - math.exp(-self.size / exhaust_speed)) / duration
  local mass_share = 1 - share_per_s * seconds
  return -exhaust_speed * math.log(mass_share), exhaust_speed * share_per_s / mass_share
end

-- An engine that is only on or off answers a part throttle with all or nothing. Staging may have
-- brought another engine, so each burn asks once.
local function watch_throttle(self, craft)
  local ship, handle = self.ship, craft.main.handles[1]
  local asked, level = ship.levels[handle], ship.v:get_thrusterlevel(handle)
  if self.knows_throttle or not asked or asked <= 0 then return end
  self.knows_throttle, ship.is_on_off = true, level > 0.9999 or level == 0
end

local function thrust(self, frame)
  local ship, left = self.ship, self:left()
  local craft, attitude, ahead = ship:craft(), ship.attitude, V.dot(left, self.direction)
  local full, problem = craft.thrust / craft.mass, engine_problem(craft)
  if not problem then watch_throttle(self, craft) end
  local least = ship.is_on_off and full * frame.usual_step or 0.1 * craft.weakest_push / craft.mass
  if ahead < max(self.tolerance, least) then
    if push_problem(craft) then return "done" end
    attitude:forget_motion()
    start_trim(self, frame)
    return trim(self, frame)
  end
  if problem then return "failed", problem end
  if ship.is_on_off and craft.most_throttle < 1 then
    return "failed", "The main engine is off centre, and cannot be throttled back."
  end
  local lag = max(LAG_FRAMES * frame.usual_step, frame.step, SHORTEST_LAG)
  local due, rate = schedule(self, self:seconds_lit(frame))
  local gained, seconds = self.size - ahead, frame.time - self.lit_time
  local is_weak = seconds > 5 + 10 * lag and not self.aim_by
    and gained < LEAST_THRUST_SHARE * min(rate * seconds, self.size)
  if is_weak or full * craft.most_throttle < LEAST_THRUST_SHARE * rate then
    return "failed", "The main engine gives far too little thrust."
  end

  local wanted = min(max(rate + (due - gained) / lag, rate / 10), ahead / lag)
  local throttle = ship.is_on_off and 1 or min(wanted / full, craft.most_throttle)
  if not self.knows_throttle then throttle = min(throttle, 0.99) end
  if self.aim_by then throttle = 0 end
  local horizon = max(ahead, full * max(STEERING_S, 40 * frame.usual_step))
  local nose = V.unit(V.step(V.across(left, self.direction), self.direction, horizon))
  local torque = V.scale(craft.main.torque, throttle)
  local turn = attitude:levels(craft, frame, nose, self.command.top, torque, not self.aim_by)
  if self.aim_by and attitude.error < MAY_IGNITE and attitude.rate < MAY_IGNITE_RATE then
    self.aim_by = nil
  elseif attitude.error > MUST_CUT_OFF and frame.time > (self.aim_by or -math.huge) then
    return "failed", "The jets cannot hold the attitude."
  end
  ship:fire(turn, V.ZERO, throttle)
end

local function ignite_when_ready(self, frame)
  local attitude, is_ready = self.ship.attitude, frame.step < LONGEST_FRAME_S
  if self.align then
    local outcome, reason = self.align:step(frame)
    if outcome then return outcome, reason end
    self.state = self.align.state
    is_ready = is_ready and self.state ~= "drifting"
      and attitude.error < MAY_IGNITE and attitude.rate < MAY_IGNITE_RATE
  end
  if frame.mjd > self.command.expires_mjd then
    if not self.align or frame.mjd - frame.interval / 86400 < self.command.ignition_mjd then
      return "missed", "A jump of time warp skipped the time of the burn."
    end
    local degrees = math.deg(attitude.error or 0)
    return "failed", string.format("No ignition: not aligned in time (%.1f deg off).", degrees)
  end
  if is_ready and self:seconds_lit(frame) + frame.step / 2 >= 0 then
    local craft = self.ship:craft()
    local problem = craft:jet_problem() or (self.align and engine_problem or push_problem)(craft)
    if problem then return "failed", problem end
    self.ship:stop_stock_autopilots()
    self.lit_time, self.lit_mjd, self.state = frame.time, frame.mjd, "burning"
    if not self.align then start_trim(self, frame) end
  end
end

-- Whether the last frame gave much that was not wanted: beyond the end, or to one side.
local function was_spoilt(left, change)
  local wanted = min(max(V.dot(change, V.unit(left, V.ZERO)), 0), V.length(left))
  return V.length(V.step(change, V.unit(left, V.ZERO), -wanted)) > 0.5 + 0.05 * V.length(change)
end

local function mend_long_frame(self, frame, from, gained)
  local ship, left = self.ship, V.sub(self.command.dv_m_s, gained)
  local craft, start = ship:craft(), self:seconds_lit(frame) - frame.interval
  local burn = { direction = V.unit(left, self.direction), fuel_record = self.fuel_before }
  local most, push = V.length(left), self.push
  if self.state == "burning" then
    burn.tanks, burn.exhaust_speed = craft.main_tanks, craft.exhaust_speed
    function burn.dv_after(seconds)
      local due = schedule(self, start + seconds) - (self.size - most)
      local used = ship.options.is_fuel_unlimited and 0 or push * seconds / craft.exhaust_speed
      local possible = push * seconds / math.sqrt(max(1 - used, 1e-3))
      return min(max(due, 0), possible, most)
    end
    assert(burn.exhaust_speed > 0, "the engine is gone")
  else
    burn.tanks, burn.exhaust_speed = craft.jet_tanks, self.jets_exhaust_speed
    function burn.dv_after(seconds) return min(push * seconds, most) end
  end
  local dv
  self.moving, dv = LongFrame.mend(ship, frame, from, self.meter.sample, burn)
  self.mended, self.notice = V.add(gained, dv), string.format(
    "Time warp jumped in mid-burn. The script worked out those %.0f s as ordered.", frame.interval
  )
  ship:let_go()
end

local function move(self, frame)
  local outcome = self.moving:step(frame)
  if outcome == "failed" then return "failed", "Time warp jumped during the burn." end
  if outcome then
    self.moving, self.gained, self.aim_by = nil, self.mended, frame.time + LONGEST_AIMING_S
    self.meter = Meter.new(self.ship, self.gained)
    self.ship.attitude:forget_motion()
    if self.state == "trimming" then start_trim(self, frame) end
  end
end

-- Notes what a mended frame would start from. A scenario's script sees the tanks as they will be
-- after this frame, so a long frame's own reading is of no use.
local function note_resources(self, frame)
  if self.fuel_before and frame.step > 2 * frame.usual_step + 1 then return end
  local craft = self.ship:craft()
  local jets = craft.pushing.z[1]
  self.fuel_before = LongFrame.fuel_record(self.ship)
  self.jets_exhaust_speed = jets.flow > 0 and jets.strength / jets.flow or 1e9
  self.push = self.state == "trimming" and jets_push(craft)
    or craft.thrust * craft.most_throttle / craft.mass
end

-- Returns nothing while it goes on, then "done", or "failed" or "missed" and why.
function Burn:step(frame)
  if not self.lit_time then
    local outcome, reason = ignite_when_ready(self, frame)
    if not self.lit_time then return outcome, reason end
  end
  local from, before, left, was_cut = self.meter.sample, self.gained, self:left(), self.is_frame_cut
  self.gained, self.is_frame_cut = self.meter:read(frame), false
  if self.moving then return move(self, frame) end
  if from and (was_cut or frame.interval > 1 and was_spoilt(left, V.sub(self.gained, before))) then
    return mend_long_frame(self, frame, from, before)
  end
  note_resources(self, frame)
  if frame.step > LONGEST_FRAME_S then
    self.is_frame_cut = true
    return self.ship:let_go()
  end
  local problem = self.ship:craft():jet_problem()
  if problem then return "failed", problem end
  return (self.state == "burning" and thrust or trim)(self, frame)
end

-- `ending` is "done" or "cut". It is reported once the meter has seen the last of the thrust.
function Burn:finish(ending)
  self.ending, self.turns_to_meter = ending, ending == "cut" and TAIL_OFF_TURNS or 0
  self.end_mjd = oapi.get_simmjd()
end

function Burn:tail_off(frame)
  if (self.turns_to_meter or 0) == 0 then return end
  self.turns_to_meter = self.turns_to_meter - 1
  if self.ship:refresh() then pcall(function() self.gained = self.meter:read(frame) end) end
end

function Burn:progress() return self.turns_to_meter == 0 and self.ending or "lit" end

return Burn
