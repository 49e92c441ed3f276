-- AA: points the main engine along a burn, and brings time warp down ahead of it.

local V = dofile("./Script/lagrange/vector.lua")
local Meter = dofile("./Script/lagrange/meter.lua")
local Warp = dofile("./Script/lagrange/warp.lua")

local max, min, rad = math.max, math.min, math.rad

local Align = {}
Align.__index = Align

local SETTLED, SETTLED_RATE = rad(0.01), rad(0.002)
local DISTURBED, LOST = rad(0.05), rad(1)
local APPROACH_WALL_S = 0.4
local FASTEST_WARP = 30 -- while an engine or the jets work hard

-- `previous` is the task that this one replaces: a small change of aim needs no new start.
function Align.new(command, ship, previous)
  local problem = ship:craft():jet_problem()
  if problem then return nil, problem end
  local self = setmetatable({ command = command, ship = ship, state = "turning" }, Align)
  self.nose = V.unit(command.dv_m_s)
  local aligning = previous and (previous.align or previous)
  if aligning and aligning.nose and V.angle(aligning.nose, self.nose) < LOST then
    self.state, self.meter = aligning.state, aligning.meter
  end
  self.longest_step, self.turn_time = ship.attitude:pace(ship:craft())
  ship:stop_stock_autopilots()
  return self
end

function Align:seconds_to_ignition(frame) return (self.command.ignition_mjd - frame.mjd) * 86400 end

function Align:turning_warp(frame) return min(self.longest_step / frame.wall_step, FASTEST_WARP) end

function Align:warp_limit(frame)
  local seconds, limit = self:seconds_to_ignition(frame), math.huge
  if seconds > 0 then
    limit = Warp.approaching(seconds, APPROACH_WALL_S, frame)
  elseif -seconds < self.command.duration_s then
    limit = self:turning_warp(frame)
  end
  if self.state == "turning" then return min(limit, self:turning_warp(frame)) end
  if seconds <= 0 then return limit end
  -- There must be time to turn back, should the attitude be lost at high warp.
  local in_time = Warp.approaching(seconds - self.turn_time, APPROACH_WALL_S, frame)
  return min(limit, max(in_time, self.state == "drifting" and self:turning_warp(frame) or 100))
end

local function next_state(self, frame)
  local attitude = self.ship.attitude
  local off = max(attitude.error, attitude.roll_error)
  if self.state == "turning" then
    return off < SETTLED and attitude.rate < SETTLED_RATE and "aligned" or "turning"
  end
  if self:can_turn_now(frame) then return off > DISTURBED and "turning" or "aligned" end
  -- Tides can outrun jets that are set once in minutes. Let go, rather than hold warp down.
  return off > LOST and "drifting" or "aligned"
end

function Align:can_turn_now(frame)
  local seconds = self:seconds_to_ignition(frame)
  return frame.control_step < 2 * self.longest_step or (seconds > 0 and seconds < self.turn_time)
end

-- Unequal jets push a vessel as they turn it. The translation jets keep it on its path.
local function steadying_push(self, frame, is_pushed)
  local craft = self.ship:craft()
  local can_measure = frame.step < 5 and self.ship.gravity:is_known(craft.v)
  if self.state ~= "turning" or is_pushed or craft.weakest_push <= 0 or not can_measure then
    self.meter = nil
    return V.ZERO, V.ZERO
  end
  self.meter = self.meter or Meter.new(self.ship)
  return craft:push_levels(V.scale(self.meter:read(frame), -1), max(6 * frame.control_step, 0.5))
end

-- Returns nothing while it goes on, or "failed" and why.
function Align:step(frame)
  if self.state == "drifting" then
    if not self:can_turn_now(frame) then return end
    self.state = "turning"
  end
  local craft, attitude = self.ship:craft(), self.ship.attitude
  local problem = craft:jet_problem()
  if problem then return "failed", problem end
  local is_pushed = craft.has_engine and craft.v:get_thrustergrouplevel(THGROUP.MAIN) > 0
  local push, torque = steadying_push(self, frame, is_pushed)
  local levels = attitude:levels(craft, frame, self.nose, self.command.top, torque, is_pushed)
  self.state = next_state(self, frame)
  if self.state == "turning" then self.longest_step, self.turn_time = attitude:pace(craft) end
  if self.state == "drifting" then
    levels = V.ZERO
    attitude:forget_motion()
  end
  self.ship:fire(levels, push)
end

return Align
