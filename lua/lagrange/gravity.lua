-- The pull on a vessel, so that the rest of its change of velocity can be put down to thrust.

local V = dofile("./Script/lagrange/vector.lua")

local Gravity = { G = 6.67259e-11 }
Gravity.__index = Gravity

local J2, OBLIQUITY, PRECESSION_DAYS = 1082.6269e-6, 0.4090928023, -9413040.4
local EGM96_RADIUS = 6378137
local BULGE_SHOWS_WITHIN = 2.5e7 -- m from Earth's centre
local AIR_ENDS = 1.5e5 -- m of altitude
local SAMPLES_TO_DECIDE = 20

function Gravity.new()
  local self = setmetatable({ bodies = {}, samples = 0, share = 0 }, Gravity)
  for _, name in ipairs({ "Earth", "Moon", "Sun" }) do
    local handle = oapi.get_objhandle(name)
    if not handle then error("this solar system has no " .. name, 0) end
    table.insert(self.bodies, { handle = handle, gm = Gravity.G * oapi.get_mass(handle) })
  end
  self.earth = self.bodies[1]
  -- Orbiter 2024, which added get_gbody, has another model of Earth.
  self.j2_radius = oapi.get_gbody and EGM96_RADIUS or oapi.get_size(self.earth.handle)
  local v = vessel.get_focusinterface()
  if v.is_nonsphericalgravityenabled then self.is_oblate = v:is_nonsphericalgravityenabled() end
  return self
end

-- The position and velocity of Earth, the Moon and the Sun.
function Gravity:body_states()
  local states = {}
  for index, body in ipairs(self.bodies) do
    local handle = body.handle
    states[index] = { position = oapi.get_globalpos(handle), velocity = oapi.get_globalvel(handle) }
  end
  return states
end

-- Their positions a share of the way between two samples, each with a `time` and `bodies`.
function Gravity:between(from, to, share)
  local states, span = {}, to.time - from.time
  for index = 1, #self.bodies do
    states[index] = { position = V.between(from.bodies[index], to.bodies[index], span, share) }
  end
  return states
end

function Gravity:of_points(position, states)
  local pull = V.ZERO
  for index, body in ipairs(self.bodies) do
    local toward = V.sub(states[index].position, position)
    pull = V.step(pull, toward, body.gm / V.length(toward) ^ 3)
  end
  return pull
end

-- `r` is from Earth's centre.
function Gravity:of_bulge(r)
  local node = 2 * math.pi * (oapi.get_simmjd() - 51544.5) / PRECESSION_DAYS
  local tilt = math.sin(OBLIQUITY)
  local pole = V.new(-math.sin(node) * tilt, math.cos(OBLIQUITY), math.cos(node) * tilt)
  local square, height = V.dot(r, r), V.dot(r, pole)
  local strength = -1.5 * J2 * self.earth.gm * self.j2_radius ^ 2 / square ^ 2.5
  return V.step(V.scale(r, strength * (1 - 5 * height ^ 2 / square)), pole, 2 * strength * height)
end

function Gravity:at(position, states)
  local pull = self:of_points(position, states)
  return self.is_oblate and V.add(pull, self:of_bulge(V.sub(position, states[1].position))) or pull
end

-- False near Earth until it is known whether the bulge acts.
function Gravity:is_known(v)
  return self.is_oblate ~= nil
    or V.length(v:get_relativepos(self.earth.handle)) > BULGE_SHOWS_WITHIN
end

local function shows_bulge(self, v, frame)
  if frame.step > 3 or v:is_landed() then return false end
  local distance = V.length(v:get_relativepos(self.earth.handle))
  if distance > BULGE_SHOWS_WITHIN or distance < self.j2_radius + AIR_ENDS then return false end
  local push = V.length(v:get_thrustvector()) / v:get_mass()
  return push < 0.2 * V.length(self:of_bulge(v:get_relativepos(self.earth.handle)))
end

-- Orbiter 2016 does not say whether nonspherical gravity is on, but a coasting vessel shows it.
function Gravity:observe(v, frame)
  if self.is_oblate ~= nil then return end
  local last = self.last
  self.last = nil
  if not shows_bulge(self, v, frame) then return end
  local position, velocity, handle = v:get_globalpos(), v:get_globalvel(), v:get_handle()
  local pull = self:of_points(position, self:body_states())
  self.last = { time = frame.time, velocity = velocity, pull = pull, handle = handle }
  if not last or last.handle ~= handle or frame.time <= last.time then return end

  local felt = V.scale(V.sub(velocity, last.velocity), 1 / (frame.time - last.time))
  local unexplained = V.step(felt, V.add(pull, last.pull), -0.5)
  local bulge = self:of_bulge(v:get_relativepos(self.earth.handle))
  local has_bulge = V.length(V.sub(unexplained, bulge)) < V.length(unexplained)
  self.samples, self.share = self.samples + 1, self.share + (has_bulge and 1 or 0)
  if self.samples >= SAMPLES_TO_DECIDE then self.is_oblate = self.share > self.samples / 2 end
end

return Gravity
