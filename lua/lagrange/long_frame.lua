-- Mends a frame that was too long for a burn, as when the pilot jumps to 10,000x.
--
-- A scenario's script hears of such a frame only after Orbiter has fired the engine through all
-- of it. So the script works the frame out as it was ordered, and gives the vessel that state and
-- that fuel.

local V = dofile("./Script/lagrange/vector.lua")
local Teleport = dofile("./Script/lagrange/teleport.lua")

local LongFrame = {}

local STEP_S, MOST_STEPS = 0.25, 10000
local TIME_TO_MOVE_D = 3600 / 86400

-- The mass, and each tank's fuel by its index.
function LongFrame.fuel_record(ship)
  local v, record = ship.v, { mass = ship:stack().mass }
  for index = 1, v:get_propellantcount() do
    record[index] = v:get_propellantmass(v:get_propellanthandle(index - 1))
  end
  return record
end

-- Fills the tanks as they were, less what `dv` takes from those in use. Returns the dV that
-- their fuel allows.
local function refuel(ship, record, tanks, exhaust_speed, dv)
  local v, held = ship.v, 0
  if ship.options.is_fuel_unlimited or #record ~= v:get_propellantcount() then return dv end
  for index, mass in ipairs(record) do
    if tanks[v:get_propellanthandle(index - 1)] then held = held + mass end
  end
  local used = math.min(record.mass * (1 - math.exp(-dv / exhaust_speed)), held)
  for index, mass in ipairs(record) do
    local tank = v:get_propellanthandle(index - 1)
    v:set_propellantmass(tank, tanks[tank] and used > 0 and mass * (1 - used / held) or mass)
  end
  return math.min(dv, -exhaust_speed * math.log(1 - used / record.mass))
end

-- The state at the second sample of a vessel that left the first and burnt on (leapfrog).
local function flown(gravity, from, to, burn, dv)
  local span, position, velocity = to.time - from.time, from.position, from.velocity
  local steps, gained = math.min(math.ceil(span / STEP_S), MOST_STEPS), 0
  local h = span / steps
  for step = 1, steps do
    local due = math.min(burn.dv_after(step * h), dv)
    position = V.step(position, velocity, h / 2)
    local pull = gravity:at(position, gravity:between(from, to, (step - 0.5) / steps))
    velocity = V.step(V.step(velocity, pull, h), burn.direction, due - gained)
    position, gained = V.step(position, velocity, h / 2), due
  end
  return position, velocity
end

-- `from` and `to` are the meter's samples. `burn` has `direction`, `dv_after(seconds)`, `tanks`,
-- `exhaust_speed` and `fuel_record`. Returns the task that moves the vessel, and the dV.
function LongFrame.mend(ship, frame, from, to, burn)
  local gravity, span = ship.gravity, to.time - from.time
  local dv = refuel(ship, burn.fuel_record, burn.tanks, burn.exhaust_speed, burn.dv_after(span))
  local position, velocity = flown(gravity, from, to, burn, dv)
  local earth = to.bodies[1]
  local earths_pull = V.scale(V.sub(earth.velocity, from.bodies[1].velocity), 1 / span)
  local path = {
    epoch_mjd = frame.mjd,
    expires_mjd = frame.mjd + TIME_TO_MOVE_D,
    position_m = V.sub(position, earth.position),
    velocity_m_s = V.sub(velocity, earth.velocity),
    acceleration_m_s2 = V.sub(gravity:at(position, to.bodies), earths_pull),
  }
  return Teleport.new(path, ship), V.scale(burn.direction, dv)
end

return LongFrame
