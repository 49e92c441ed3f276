-- What a vessel's engines and jets can do in this frame.
--
-- Staging frees thrusters and tanks, and Orbiter crashes on a freed handle. So a Craft is read
-- anew in each turn that needs one, and is never kept.

local V = dofile("./Script/lagrange/vector.lua")

local abs, max, min = math.abs, math.max, math.min

local Craft = { MOST_PUSH_LEVEL = 0.7 } -- shared jets need room to hold the attitude
Craft.__index = Craft

local MOST_BALANCING_LEVEL = 0.6 -- of the jets, against an engine that is off centre

-- For each vessel axis, the groups that act along it and against it.
local TURNING = {
  x = { THGROUP.ATT_PITCHUP, THGROUP.ATT_PITCHDOWN },
  y = { THGROUP.ATT_YAWLEFT, THGROUP.ATT_YAWRIGHT },
  z = { THGROUP.ATT_BANKRIGHT, THGROUP.ATT_BANKLEFT },
}
local PUSHING = {
  x = { THGROUP.ATT_RIGHT, THGROUP.ATT_LEFT },
  y = { THGROUP.ATT_UP, THGROUP.ATT_DOWN },
  z = { THGROUP.ATT_FORWARD, THGROUP.ATT_BACK },
}

local function read_thruster(self, handle)
  local v = self.v
  local thrust, exhaust_speed = v:get_thrustermax0(handle), v:get_thrusterisp0(handle)
  local force, tank = V.scale(v:get_thrusterdir(handle), thrust), v:get_thrusterresource(handle)
  self.thrusters[handle] = {
    force = force,
    torque = V.cross(force, V.sub(v:get_thrusterpos(handle), self.centre)),
    flow = exhaust_speed > 0 and thrust / exhaust_speed or 0,
    tank = tank,
    can_fire = thrust > 0 and tank ~= nil and v:get_propellantmass(tank) > 0,
  }
  return self.thrusters[handle]
end

-- The sum of a group's thrusters that have fuel, or with `dry_too` of all.
local function read_group(self, id, tanks, dry_too)
  local v, group = self.v, { handles = {}, force = V.ZERO, torque = V.ZERO, flow = 0 }
  for index = 0, (v:get_groupthrustercount(id) or 0) - 1 do
    local handle = v:get_groupthruster(id, index)
    local thruster = self.thrusters[handle] or read_thruster(self, handle)
    if thruster.tank then tanks[thruster.tank] = true end
    if thruster.can_fire or dry_too then
      group.handles[#group.handles + 1] = handle
      group.force = V.add(group.force, thruster.force)
      group.torque = V.add(group.torque, thruster.torque)
      group.flow = group.flow + thruster.flow
    end
  end
  return group
end

local function side(level) return level > 0 and 1 or 2 end

-- The highest level of the turning jets that cancel a torque, and the fuel flow of them all.
local function balancing(self, torque)
  local level, flow = 0, 0
  for _, axis in ipairs(self.can_turn and V.AXES or {}) do
    local group = self.turning[axis][side(-torque[axis])]
    local needed = abs(torque[axis]) / group.strength
    level, flow = max(level, needed), flow + needed * group.flow
  end
  return level, flow
end

local function read_jets(self)
  self.turning, self.pushing, self.can_turn, self.weakest_push = {}, {}, true, math.huge
  for _, axis in ipairs(V.AXES) do
    self.turning[axis], self.pushing[axis] = {}, {}
    for index = 1, 2 do
      local turning = read_group(self, TURNING[axis][index], self.jet_tanks)
      local pushing = read_group(self, PUSHING[axis][index], self.jet_tanks)
      turning.strength, pushing.strength = abs(turning.torque[axis]), abs(pushing.force[axis])
      self.turning[axis][index], self.pushing[axis][index] = turning, pushing
      self.can_turn = self.can_turn and turning.strength > 0
    end
  end
  for _, axis in ipairs(V.AXES) do
    for _, group in ipairs(self.pushing[axis]) do
      -- In a stack a sideways push also turns, and holding that takes a share of the same jets.
      local usable = group.strength / (1 + balancing(self, group.torque))
      self.weakest_push = min(self.weakest_push, usable)
    end
  end
end

-- With dry tanks the ratings stand, so that the console can say what is lacking.
local function read_engine(self)
  self.main = read_group(self, THGROUP.MAIN, self.main_tanks)
  self.is_dry = #self.main.handles == 0
  local main = self.is_dry and read_group(self, THGROUP.MAIN, self.main_tanks, true) or self.main
  self.thrust = V.length(main.force)
  self.has_engine = self.thrust > 0 and main.flow > 0
  self.exhaust_speed = self.has_engine and self.thrust / main.flow or 0
  self.nose = V.unit(main.force, V.new(0, 0, 1))
  self.top = V.unit(V.across(V.new(0, 1, 0), self.nose), V.new(0, 0, 1))
  local level, flow = balancing(self, main.torque)
  self.most_throttle = min(MOST_BALANCING_LEVEL / max(level, 1e-9), 1)
  self.balancing_flow = flow * self.most_throttle
end

function Craft.new(v, stack)
  local self = setmetatable({ v = v, thrusters = {}, main_tanks = {}, jet_tanks = {} }, Craft)
  self.rotation, self.mass = v:get_rotationmatrix(), stack.mass
  self.centre, self.inertia = V.to_local(self.rotation, stack.offset), stack:inertia(self.rotation)
  read_jets(self)
  read_engine(self)
  return self
end

function Craft:fuel(tanks)
  local mass = 0
  for tank in pairs(tanks) do mass = mass + self.v:get_propellantmass(tank) end
  return mass
end

-- Why it cannot turn, if it cannot.
function Craft:jet_problem()
  if self.can_turn then return nil end
  if next(self.jet_tanks) and self:fuel(self.jet_tanks) <= 0 then
    return "The jets' tank is empty."
  end
  return "The vessel lacks jets to turn on all three axes."
end

-- The signed levels that make up a global dV in `lag` seconds, or as fast as the jets can, and
-- the torque that comes with them.
function Craft:push_levels(dv, lag)
  local force = V.scale(V.to_local(self.rotation, dv), self.mass / lag)
  local push, torque, greatest = {}, V.ZERO, 0
  for _, axis in ipairs(V.AXES) do
    local group = self.pushing[axis][side(force[axis])]
    push[axis] = force[axis] / group.strength
    torque = V.step(torque, group.torque, abs(push[axis]))
    greatest = max(greatest, abs(push[axis]))
  end
  local share = min(Craft.MOST_PUSH_LEVEL / (greatest + balancing(self, torque)), 1)
  return V.scale(push, share), V.scale(torque, share)
end

local function add_levels(levels, groups, demand)
  for _, axis in ipairs(V.AXES) do
    local level = demand[axis]
    for _, handle in ipairs(level ~= 0 and groups[axis][side(level)].handles or {}) do
      levels[handle] = (levels[handle] or 0) + abs(level)
    end
  end
end

-- Each thruster's level, from signed levels on the vessel's axes and a throttle. Groups share
-- jets, so setting one group would overwrite another.
function Craft:mix(turn, push, throttle)
  local levels = {}
  add_levels(levels, self.turning, turn)
  add_levels(levels, self.pushing, push)
  for _, handle in ipairs(throttle and self.main.handles or {}) do levels[handle] = throttle end
  return levels
end

return Craft
