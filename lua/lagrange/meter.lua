-- Adds up the change of the centre of mass's velocity that gravity does not explain.

local V = dofile("./Script/lagrange/vector.lua")

local Meter = {}
Meter.__index = Meter

local LONGEST_TRAPEZOID_S, LONGEST_PANEL_S, MOST_PANELS = 2, 20, 500

function Meter.new(ship, gained)
  return setmetatable({ ship = ship, gained = gained or V.ZERO }, Meter)
end

-- The integral of the pull between two samples. Over a long frame it is Simpson's rule.
local function fall(gravity, from, to)
  local span, ends = to.time - from.time, V.add(from.pull, to.pull)
  if span <= LONGEST_TRAPEZOID_S then return V.scale(ends, span / 2) end
  local nodes, sum = 2 * math.min(math.ceil(span / LONGEST_PANEL_S), MOST_PANELS), ends
  for node = 1, nodes - 1 do
    local share = node / nodes
    local pull = gravity:at(V.between(from, to, span, share), gravity:between(from, to, share))
    sum = V.step(sum, pull, node % 2 == 1 and 4 or 2)
  end
  return V.scale(sum, span / nodes / 3)
end

-- Call it in every frame. Returns the dV since the first call, on global axes.
function Meter:read(frame)
  local gravity, stack, last = self.ship.gravity, self.ship:stack(), self.sample
  local sample = { time = frame.time, position = stack.position, velocity = stack.velocity }
  sample.bodies = gravity:body_states()
  sample.pull = gravity:at(sample.position, sample.bodies)
  if last and not frame.has_jumped then
    local change = V.sub(V.sub(sample.velocity, last.velocity), fall(gravity, last, sample))
    assert(V.length(change) < math.huge, "the vessel's velocity is not a number")
    self.gained = V.add(self.gained, change)
  end
  self.sample = sample
  return self.gained
end

return Meter
