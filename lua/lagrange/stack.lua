-- A vessel and all that is docked to it, as one rigid body, in this frame.

local V = dofile("./Script/lagrange/vector.lua")

local Stack = {}
Stack.__index = Stack

local function gather(v, members, counted)
  counted[v:get_handle()] = true
  members[#members + 1] = { v = v, mass = v:get_mass(), position = v:get_globalpos() }
  for index = 0, v:get_dockcount() - 1 do
    local mate = v:get_dockstatus(v:get_dockhandle(index))
    if mate and not counted[mate] then gather(vessel.get_interface(mate), members, counted) end
  end
  return members
end

-- `position` and `velocity` are the centre of mass's, and `offset` leads to it from the vessel.
function Stack.new(v)
  local self = setmetatable({ v = v, members = gather(v, {}, {}), mass = 0 }, Stack)
  local origin, velocity, offset = self.members[1].position, v:get_globalvel(), V.ZERO
  for _, member in ipairs(self.members) do self.mass = self.mass + member.mass end
  self.velocity = velocity
  for index = 2, #self.members do
    local member = self.members[index]
    local share = member.mass / self.mass
    offset = V.step(offset, V.sub(member.position, origin), share)
    self.velocity = V.step(self.velocity, V.sub(member.v:get_globalvel(), velocity), share)
  end
  self.offset, self.position = offset, V.add(origin, offset)
  return self
end

-- The radius of one vessel on which sunlight would press as it does on all of these.
function Stack:size()
  local square = 0
  for _, member in ipairs(self.members) do square = square + member.v:get_size() ^ 2 end
  return math.sqrt(square)
end

-- The slowing by drag, as an acceleration, where this Orbiter tells it.
function Stack:drag()
  local force = 0
  for _, member in ipairs(self.members) do
    if not member.v.get_dragvector then return nil end
    force = force + V.length(member.v:get_dragvector())
  end
  return force < math.huge and force / self.mass or nil
end

-- The moments of inertia about the centre of mass, on the vessel's axes (parallel-axis theorem).
function Stack:inertia(rotation)
  if #self.members == 1 then return V.scale(self.v:get_pmi(), self.mass) end
  local inertia = V.new(0, 0, 0)
  for _, member in ipairs(self.members) do
    local own, turned = member.v:get_pmi(), member.v:get_rotationmatrix()
    local arm = V.sub(member.position, self.position)
    for _, name in ipairs(V.AXES) do
      local axis = V.new(0, 0, 0)
      axis[name] = 1
      axis = V.to_global(rotation, axis)
      local a, across = V.to_local(turned, axis), V.across(arm, axis)
      local moment = own.x * a.x ^ 2 + own.y * a.y ^ 2 + own.z * a.z ^ 2 + V.dot(across, across)
      inertia[name] = inertia[name] + member.mass * moment
    end
  end
  return inertia
end

return Stack
