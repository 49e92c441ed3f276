-- One vessel from turn to turn: its name, what has been learnt of it, and its controls.

local Attitude = dofile("./Script/lagrange/attitude.lua")
local Craft = dofile("./Script/lagrange/craft.lua")
local Stack = dofile("./Script/lagrange/stack.lua")

local Ship = {}
Ship.__index = Ship

local STOCK_AUTOPILOTS = {
  "KILLROT", "HLEVEL", "PROGRADE", "RETROGRADE", "NORMAL", "ANTINORMAL", "HOLDALT",
}
local THROTTLES = { THGROUP.RETRO, THGROUP.HOVER, THGROUP.MAIN }
local FIRING_TURNS_TO_JUDGE = 8

function Ship.new(v, gravity, options)
  local self = setmetatable({ v = v, name = v:get_name(), levels = {}, firing_turns = 0 }, Ship)
  self.gravity, self.options, self.attitude = gravity, options, Attitude.new()
  return self
end

-- Call it first in each turn. It drops all that was read, and says whether the vessel exists.
function Ship:refresh()
  self.v, self.read_stack, self.read_craft = vessel.get_focusinterface(), nil, nil
  local index = 0
  -- By index, since Orbiter takes a name such as "7" for one.
  while self.v and self.v:get_name() ~= self.name do
    self.v, index = index < vessel.get_count() and vessel.get_interface(index) or nil, index + 1
  end
  return self.v ~= nil
end

function Ship:stack()
  self.read_stack = self.read_stack or Stack.new(self.v)
  return self.read_stack
end

function Ship:craft()
  self.read_craft = self.read_craft or Craft.new(self.v, self:stack())
  return self.read_craft
end

-- Sets these levels, and puts out what was set before. An old handle is only compared.
local function set_levels(self, levels)
  local v, before = self.v, self.levels
  for index = 0, next(before) and v:get_thrustercount() - 1 or -1 do
    local handle = v:get_thrusterhandle(index)
    if before[handle] and not levels[handle] then v:set_thrusterlevel(handle, 0) end
  end
  self.levels = levels
  for handle, level in pairs(levels) do
    assert(level == level, "a thruster's level is not a number")
    v:set_thrusterlevel(handle, math.max(0, math.min(level, 1)))
  end
end

-- Tanks that stay exactly as they were under steady firing mean unlimited fuel.
local function watch_fuel(self, craft)
  local is_firing = false
  for _, level in pairs(self.levels) do is_firing = is_firing or level > 0.05 end
  self.firing_turns = is_firing and self.firing_turns + 1 or 0
  if self.firing_turns % FIRING_TURNS_TO_JUDGE ~= 1 then return end
  local fuel = craft:fuel(craft.main_tanks) + craft:fuel(craft.jet_tanks)
  if self.firing_turns > 1 then self.options.is_fuel_unlimited = fuel == self.fuel end
  self.fuel = fuel
end

-- `turn` and `push` are signed levels on the vessel's axes. No `throttle` leaves it to the pilot.
function Ship:fire(turn, push, throttle)
  local craft = self:craft()
  set_levels(self, craft:mix(turn, push, throttle))
  watch_fuel(self, craft)
end

-- Puts out whatever the script has lit.
function Ship:let_go()
  self.firing_turns = 0
  set_levels(self, {})
end

-- Closes the hover and retro throttles and, unless the script is using it, the main one.
-- Returns the highest level that it found.
function Ship:close_throttles(but_main)
  local v, highest = self.v, 0
  for index = 1, #THROTTLES - (but_main and 1 or 0) do
    local id = THROTTLES[index]
    local level = (v:get_groupthrustercount(id) or 0) > 0 and v:get_thrustergrouplevel(id) or 0
    if level > 0 then v:set_thrustergrouplevel(id, 0) end
    highest = math.max(highest, level)
  end
  return highest
end

-- They would fight ours for the jets.
function Ship:stop_stock_autopilots()
  for _, name in ipairs(STOCK_AUTOPILOTS) do
    if self.v:get_navmode(NAVMODE[name]) then self.v:set_navmode(NAVMODE[name], false) end
  end
end

-- Every group, even if one of the calls fails.
function Ship:cut_all_thrust()
  local v = self.v
  pcall(self.stop_stock_autopilots, self)
  pcall(self.let_go, self)
  for id = THGROUP.MAIN, THGROUP.ATT_BACK do
    pcall(function()
      if v:get_groupthrustercount(id) > 0 then v:set_thrustergrouplevel(id, 0) end
    end)
  end
end

return Ship
