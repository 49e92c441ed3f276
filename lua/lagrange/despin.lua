-- Stops the spin that a failed burn or turn has left.

local V = dofile("./Script/lagrange/vector.lua")

local Despin = {}
Despin.__index = Despin

local STILL, LONGEST_S = math.rad(0.02), 300

function Despin.new(ship, frame)
  return setmetatable({ ship = ship, end_time = frame.time + LONGEST_S }, Despin)
end

-- Returns whether to go on. It gives way to a pilot who raises time warp.
function Despin:step(frame)
  local ship = self.ship
  local craft, is_still = ship:craft(), V.length(ship.v:get_angvel()) < STILL
  if is_still or not craft.can_turn or frame.time > self.end_time or oapi.get_tacc() > 10 then
    ship:let_go()
    return false
  end
  ship:fire(ship.attitude:levels(craft, frame), V.ZERO)
  return true
end

return Despin
