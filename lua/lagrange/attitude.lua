-- Turns the vessel with its jets, and learns how strongly they act on each axis.
--
-- Every time constant is a multiple of the frame's length. So the loop behaves alike at any
-- warp, and whether a level acts in the frame that sets it or in the next.

local V = dofile("./Script/lagrange/vector.lua")

local abs, min, max, sqrt, rad = math.abs, math.min, math.max, math.sqrt, math.rad

local Attitude = {}
Attitude.__index = Attitude

local FASTEST_TURN = rad(10)
local BRAKING_SHARE = 0.4 -- of the jets' strength; the rest covers lag and coupling
local RATE_FRAMES, SHORTEST_RATE_LAG = 4, 0.25
local ANGLE_LAGS = 3.5
local LEARNING_SHARE = 0.3

function Attitude.new()
  -- `response` is the measured turning over what the jets' ratings promise.
  local self = setmetatable({ response = V.new(1, 1, 1) }, Attitude)
  self:forget_motion()
  return self
end

function Attitude:forget_motion()
  self.last, self.before_last, self.disturbance = nil, nil, V.new(0, 0, 0)
end

local function rated(craft, axis, sign)
  return craft.turning[axis][sign > 0 and 1 or 2].strength / craft.inertia[axis]
end

-- The angular acceleration that each axis can count on, either way.
function Attitude:strengths(craft)
  local strengths = {}
  for _, axis in ipairs(V.AXES) do
    local weaker = min(rated(craft, axis, 1), rated(craft, axis, -1))
    strengths[axis] = weaker * self.response[axis]
  end
  return strengths
end

-- The longest frame that suits a turn, and the time that the worst turn takes, both in seconds.
function Attitude:pace(craft)
  if not craft.can_turn then return 0.2, 0 end
  local strengths = self:strengths(craft)
  local weakest = min(strengths.x, strengths.y, strengths.z)
  local frame = min(max(0.04 / sqrt(weakest), 0.1), 1)
  local stopping = 2 * V.length(craft.v:get_angvel()) / weakest
  local turning = math.pi / FASTEST_TURN + 3 * sqrt(math.pi / weakest)
  return frame, stopping + turning + 40 * RATE_FRAMES * frame
end

local function learn(self, craft, now, is_pushed, lag)
  local last, before_last = self.last, self.before_last
  if not before_last or now.time <= last.time then return end
  local interval = now.time - last.time
  for _, axis in ipairs(V.AXES) do
    local coupling = (now.coupling[axis] + last.coupling[axis]) / 2
    -- It is not known which of the last two levels acted, so only a steady one calibrates.
    local pushed = (last.torque[axis] + before_last.torque[axis]) / 2 / craft.inertia[axis]
    local seen = (now.spin[axis] - last.spin[axis]) / interval - coupling - pushed
    local level = (last.levels[axis] + before_last.levels[axis]) / 2
    local promised = level * rated(craft, axis, level)
    local response, disturbance = self.response[axis], self.disturbance[axis]
    if is_pushed then
      local surprise = seen - promised * response - disturbance
      self.disturbance[axis] = disturbance + surprise * min(interval / (3 * lag), 1)
    else
      self.disturbance[axis] = 0
      if abs(level) > 0.05 and abs(last.levels[axis] - level) < 0.1 * abs(level) then
        local sample = min(max(seen / promised, response / 3), response * 3)
        self.response[axis] = max(response + LEARNING_SHARE * (sample - response), 1e-5)
      end
    end
  end
end

-- The spin that closes an angle about a unit axis, and can still be braked in time.
local function closing_spin(axis, angle, strengths, lag)
  local strength = 1 / max(
    abs(axis.x) / strengths.x, abs(axis.y) / strengths.y, abs(axis.z) / strengths.z
  )
  local braking = sqrt(2 * BRAKING_SHARE * strength * angle)
  return V.scale(axis, min(angle / (ANGLE_LAGS * lag), braking, FASTEST_TURN))
end

local function wanted_spin(self, craft, nose, top, strengths, lag)
  local rotation = craft.rotation
  nose = V.to_local(rotation, nose)
  self.error = V.angle(nose, craft.nose)
  local axis = V.unit(V.cross(nose, craft.nose), craft.top)
  local spin = closing_spin(axis, self.error, strengths, lag)
  if self.error > rad(60) then return spin end
  top = V.unit(V.across(V.to_local(rotation, top), craft.nose), craft.top)
  self.roll_error = V.angle(top, craft.top)
  axis = V.unit(V.cross(top, craft.top), craft.nose)
  return V.add(spin, closing_spin(axis, self.roll_error, strengths, lag))
end

-- The jets' levels that bring the nose and top to two global directions, or with none stop the
-- spin. `torque` is that of the other thrust which is ordered with them. `is_pushed` says that
-- this thrust is strong enough for its errors to turn the vessel.
function Attitude:levels(craft, frame, nose, top, torque, is_pushed)
  local inertia, spin = craft.inertia, craft.v:get_angvel()
  local lag = max(RATE_FRAMES * frame.control_step, SHORTEST_RATE_LAG)
  -- Euler's equations. On left-handed axes the cross product has the other sign.
  local gyro = V.cross(spin, V.new(inertia.x * spin.x, inertia.y * spin.y, inertia.z * spin.z))
  local coupling = V.new(gyro.x / inertia.x, gyro.y / inertia.y, gyro.z / inertia.z)
  local now = { time = frame.time, spin = spin, coupling = coupling, levels = {} }
  now.torque = torque or V.ZERO
  learn(self, craft, now, is_pushed, lag)

  self.rate, self.error, self.roll_error = V.length(spin), 0, 0
  local wanted = V.ZERO
  if nose then wanted = wanted_spin(self, craft, nose, top, self:strengths(craft), lag) end
  for _, axis in ipairs(V.AXES) do
    local unasked = coupling[axis] + now.torque[axis] / inertia[axis] + self.disturbance[axis]
    local needed = (wanted[axis] - spin[axis]) / lag - unasked
    local level = needed / (rated(craft, axis, needed) * self.response[axis])
    now.levels[axis] = min(max(level, -1), 1)
  end
  self.last, self.before_last = now, self.last
  return now.levels
end

return Attitude
