-- PMT: gives the centre of mass a state relative to Earth, and checks that it arrived.

local V = dofile("./Script/lagrange/vector.lua")

local atan2, sqrt = math.atan2, math.sqrt

local Teleport = {}
Teleport.__index = Teleport

local CLOSE_ENOUGH, SLOW_ENOUGH, MOST_TRIES = 5, 0.005, 8
local TURNS_TO_SHOW = 2 -- a docked stack shows its new place a frame late
local NEAR_EARTH = 5e9 -- m; farther out, elements about Earth lose their precision

-- Orbiter's elements, from a state on right-handed axes.
local function elements(r, v, gm)
  local normal, distance = V.unit(V.cross(r, v)), V.length(r)
  local node = V.unit(V.new(-normal.y, normal.x, 0), V.new(1, 0, 0))
  local a = 1 / (2 / distance - V.dot(v, v) / gm)
  local e_cos, e_sin = 1 - distance / a, V.dot(r, v) / sqrt(gm * math.abs(a))
  local e, mean_anomaly, true_anomaly
  if a > 0 then
    e = sqrt(e_cos ^ 2 + e_sin ^ 2)
    mean_anomaly = atan2(e_sin, e_cos) - e_sin
    true_anomaly = atan2(sqrt(1 - e * e) * e_sin, e_cos - e * e)
  else
    e = sqrt(e_cos ^ 2 - e_sin ^ 2)
    mean_anomaly = e_sin - math.log((e_cos + e_sin) / e)
    true_anomaly = atan2(sqrt(e * e - 1) * e_sin, e * e - e_cos)
  end
  local theta = atan2(node.y, node.x)
  local omegab = theta + atan2(V.dot(V.cross(node, r), normal), V.dot(node, r)) - true_anomaly
  local i = atan2(sqrt(normal.x ^ 2 + normal.y ^ 2), normal.z)
  return { a = a, e = e, i = i, theta = theta, omegab = omegab, L = omegab + mean_anomaly }
end

local function place(v, gravity, position, velocity)
  local earth, body = gravity.earth.handle, gravity.earth
  if v.defset_status then
    v:defset_status({ version = 2, status = 0, rbody = earth, rpos = position, rvel = velocity })
    return
  end
  if V.length(position) > NEAR_EARTH then
    body = gravity.bodies[3]
    position = V.add(position, V.sub(oapi.get_globalpos(earth), oapi.get_globalpos(body.handle)))
    velocity = V.add(velocity, V.sub(oapi.get_globalvel(earth), oapi.get_globalvel(body.handle)))
  end
  local orbit = elements(V.swap(position), V.swap(velocity), body.gm)
  v:set_elements(orbit, { href = body.handle, mjd_ref = 0, frame = "ecl" })
end

function Teleport.new(command, ship)
  local self = { command = command, ship = ship, state = "moving", tries = 0, turns = 0 }
  return setmetatable(self, Teleport)
end

function Teleport:warp_limit() return 1 end

function Teleport:wanted_state(mjd)
  local command = self.command
  local seconds = (mjd - command.epoch_mjd) * 86400
  local velocity = V.step(command.velocity_m_s, command.acceleration_m_s2, seconds)
  return V.step(command.position_m, V.add(command.velocity_m_s, velocity), seconds / 2), velocity
end

-- Returns nothing while it goes on, then "done", or "failed" and why.
function Teleport:step(frame)
  self.turns = self.turns + 1
  if self.tries > 0 and self.turns < TURNS_TO_SHOW then return end
  local v, gravity, stack = self.ship.v, self.ship.gravity, self.ship:stack()
  local earth = gravity:body_states()[1]
  local position, velocity = self:wanted_state(frame.mjd)
  local miss = V.length(V.sub(V.sub(stack.position, earth.position), position))
  local speed = V.length(V.sub(V.sub(stack.velocity, earth.velocity), velocity))
  if self.tries > 0 and miss < CLOSE_ENOUGH and speed < SLOW_ENOUGH then return "done" end
  if self.tries >= MOST_TRIES or frame.mjd > self.command.expires_mjd then
    return "failed", string.format("Orbiter left the vessel %.0f m from the target.", miss)
  end
  if frame.step > 1 then return end
  self.tries, self.turns = self.tries + 1, 0
  if self.tries % 2 == 0 then
    -- A script that runs after the step sets the next frame's state, by this frame's Earth.
    position, velocity = self:wanted_state(frame.mjd + frame.step / 86400)
    position = V.step(position, earth.velocity, frame.step)
  end
  place(v, gravity, V.sub(position, stack.offset), velocity)
end

return Teleport
