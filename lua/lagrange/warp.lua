-- Holds time warp under a limit, and gives the pilot's own back when the limit lifts.

local V = dofile("./Script/lagrange/vector.lua")

local Warp = {}
Warp.__index = Warp

local RISE_PER_FRAME = 1.3 -- the attitude loop stays stable if frames lengthen no faster
local STUTTER_MARGIN, LEAST_STUTTER_WALL_S = 1.5, 0.05
local OBLATE_STUTTER_WALL_S = 0.15 -- one frame without J2 costs a metre a second
local PARKED_WITHIN_M = 1e7 -- of Earth's centre

function Warp.new()
  local now = oapi.get_tacc()
  return setmetatable({ wanted = now, current = now, seen = now }, Warp)
end

-- Notes a change that the pilot made, and says whether it was upward.
function Warp:observe()
  local now = oapi.get_tacc()
  local is_pilots = math.abs(now - self.current) > 1e-4 * now and now ~= self.seen
  self.seen = now
  if not is_pilots then return false end
  -- Orbiter's keys step from the held warp, so a press for more must not lower what is wanted.
  self.wanted = now > self.current and math.max(now, self.wanted) or now
  return now > self.current
end

-- Leaves warp where the pilot has just put it.
function Warp:give_way() self.wanted = self.seen end

-- `is_steering` says that the jets are at work.
function Warp:limit(most, is_steering)
  if is_steering then most = math.min(most, self.current * RISE_PER_FRAME) end
  local next_warp = math.min(self.wanted, math.max(most, 1))
  self.current = next_warp
  if next_warp ~= self.seen then
    oapi.set_tacc(next_warp)
    self.seen = oapi.get_tacc()
  end
end

-- After a failure the pilot needs time more than speed.
function Warp:drop()
  self.seen = oapi.get_tacc()
  self.wanted = math.min(self.seen, 1)
  self:limit(1)
end

-- The longest frame in which Orbiter does not drop the lesser forces. About a round Earth those
-- are next to nothing in a parking orbit, so one that `may_park` has no limit there.
function Warp.longest_full_frame(ship, may_park)
  local gravity, longest = ship.gravity, math.huge
  for index = 1, 2 do
    local body = gravity.bodies[index]
    local distance = V.length(ship.v:get_relativepos(body.handle))
    local speed = V.length(ship.v:get_relativevel(body.handle))
    if may_park and body == gravity.earth and gravity.is_oblate == false then
      local is_circular = math.abs(speed ^ 2 * distance / body.gm - 1) < 0.1
      if is_circular and distance < PARKED_WITHIN_M then return math.huge end
    end
    longest = math.min(longest, ship.options.stabilised_share * 2 * math.pi * distance / speed)
  end
  return longest
end

-- The warp at which even a stutter is no longer than `longest`.
function Warp.keeping_forces(ship, frame, longest)
  local least = ship.gravity.is_oblate == false and LEAST_STUTTER_WALL_S or OBLATE_STUTTER_WALL_S
  return longest / math.max(STUTTER_MARGIN * frame.stutter, least)
end

-- The warp at which an event `seconds` ahead is still `wall_seconds` away.
function Warp.approaching(seconds, wall_seconds, frame)
  return (seconds - frame.step) / math.max(wall_seconds, 4 * frame.wall_step)
end

return Warp
