-- The part of Orbiter's Lua API that the scripts use, over the simulator in Python.
-- `host` gives right-handed numbers. Everything that a script sees is left-handed.

local host, disk, scene = ...
python = nil

local clock = { time = 0, mjd = 0, step = 0, wall_time = 0, wall_step = 0, warp = 1 }
local shown = { note = "", printed = {} }

local function left_handed(x, y, z) return { x = x, y = z, z = y } end
local function copy(a) return { x = a.x, y = a.y, z = a.z } end
local function clamp(value, least, most) return math.max(least, math.min(value, most)) end

local function checked(value, kind)
  if type(value) ~= kind then error("expected a " .. kind .. ", and got " .. type(value), 3) end
  return value
end

-- Handles are opaque, as Orbiter's are.
local meanings, crash = {}, false
local function handle_for(meaning)
  local handle = newproxy()
  meanings[handle], meaning.handle = meaning, handle
  return handle
end

-- Orbiter would crash, so no pcall may hide the use of a dead handle.
local function meaning_of(handle)
  local meaning = meanings[handle] or error("invalid handle", 3)
  if meaning.is_dead then crash = crash or debug.traceback("A dead handle was used.") end
  return meaning
end

THGROUP = scene.groups
NAVMODE = {
  KILLROT = 1, HLEVEL = 2, PROGRADE = 3, RETROGRADE = 4, NORMAL = 5, ANTINORMAL = 6, HOLDALT = 7,
}

-- Files

function io.open(path, mode)
  if (mode or "r"):sub(1, 1) == "r" then
    local text, problem = disk.read(path)
    if not text then return nil, problem end
    return {
      read = function(_, size)
        if size == "*a" then return text end
        return text ~= "" and text:sub(1, size) or nil
      end,
      close = function() return true end,
    }
  end
  local opened, problem = disk.write(path, "")
  if not opened then return nil, problem end
  local parts = {}
  return {
    write = function(_, text) parts[#parts + 1] = text return true end,
    close = function() return disk.write(path, table.concat(parts)) end,
  }
end

function os.rename(path, new_path) return disk.rename(path, new_path) end
function os.remove(path) return disk.remove(path) end
function dofile(path) return assert(loadstring(assert(disk.read(path)), "@" .. path))() end
function run(name) dofile("./Script/" .. name .. ".lua") end

-- Jobs

local jobs = {}
proc = { skip = coroutine.yield }
term = { out = function(text) table.insert(shown.printed, text) end }

function proc.bg(work)
  jobs[#jobs + 1] = coroutine.create(work)
  coroutine.resume(jobs[#jobs])
  return #jobs
end

-- Time, bodies and the screen

local objects = {}
for index, object in ipairs(scene.objects) do
  object.index = index - 1
  handle_for(object)
  objects[object.name] = objects[object.name] or object
end

local function position_of(handle) return left_handed(host.state(meaning_of(handle).index)) end
local function velocity_of(handle)
  return left_handed(select(4, host.state(meaning_of(handle).index)))
end

oapi = { get_globalpos = position_of, get_globalvel = velocity_of }
function oapi.get_simtime() return clock.time end
function oapi.get_simmjd() return clock.mjd end
function oapi.get_simstep() return clock.step end
function oapi.get_systime() return clock.wall_time end
function oapi.get_sysstep() return clock.wall_step end
function oapi.get_tacc() return clock.warp end
function oapi.set_tacc(warp) clock.warp = clamp(checked(warp, "number"), 0.1, 1e5) end
function oapi.get_objhandle(name) return objects[name] and objects[name].handle end
function oapi.get_mass(handle) return meaning_of(handle).mass or host.mass() end
function oapi.get_size(handle) return meaning_of(handle).size end
function oapi.del_annotation() shown.note = "" end

function oapi.create_annotation()
  return {
    set_text = function(_, text) shown.note = checked(text, "string") end,
    set_pos = function(_, ...) for index = 1, 4 do checked(select(index, ...), "number") end end,
    set_size = function(_, size) checked(size, "number") end,
    set_colour = function(_, colour) checked(colour.r + colour.g + colour.b, "number") end,
  }
end

-- Vessels. Only the first has thrusters and tanks; the others coast, or are docked to it.

local Vessel, vessels, navmodes, have_levels_changed = {}, {}, {}, false
local thrusters, tanks, levels, members = {}, {}, {}, {}
Vessel.__index = Vessel

for _, object in ipairs(scene.objects) do
  if object.class then table.insert(vessels, setmetatable({ object = object }, Vessel)) end
end
local flown, focus = vessels[1], vessels[1]
local mate = vessels[#vessels].object.is_mate and vessels[#vessels]
if mate then flown.dock, mate.dock = handle_for({ mate = mate }), handle_for({ mate = flown }) end

local function refit(hardware)
  for _, part in ipairs(thrusters) do part.is_dead = true end
  for _, part in ipairs(tanks) do part.is_dead = true end
  flown.object.inertia, thrusters, tanks, levels = hardware.inertia, hardware.thrusters, {}, {}
  for _, id in pairs(THGROUP) do members[id] = {} end
  for index = 1, hardware.tanks do
    tanks[index] = { index = index - 1 }
    handle_for(tanks[index])
  end
  for index, thruster in ipairs(thrusters) do
    thruster.index, levels[index] = index, 0
    handle_for(thruster)
    for _, id in ipairs(thruster.groups) do table.insert(members[id], thruster.handle) end
  end
end

vessel = {}
function vessel.get_count() return #vessels end
function vessel.get_focusinterface() return focus end
function vessel.get_focushandle() return focus.object.handle end

function vessel.get_interface(key)
  if type(key) == "number" then return vessels[key + 1] end
  for _, v in ipairs(vessels) do
    if v.object.handle == key or v.object.name == key then return v end
  end
end

function Vessel:get_handle() return self.object.handle end
function Vessel:get_name() return self.object.name end
function Vessel:get_classname() return self.object.class end
function Vessel:get_mass() return self == flown and host.mass() or self.object.mass end
function Vessel:get_size() return self.object.size or 0 end
function Vessel:get_pmi() return copy(self.object.inertia) end
function Vessel:get_dockcount() return mate and (self == flown or self == mate) and 1 or 0 end
function Vessel:get_dockhandle() return self.dock end
function Vessel:get_dockstatus(dock) return meaning_of(dock).mate.object.handle end
function Vessel:get_globalpos() return position_of(self.object.handle) end
function Vessel:get_globalvel() return velocity_of(self.object.handle) end
function Vessel:get_angvel() return left_handed(host.spin()) end
function Vessel:get_thrustvector() return left_handed(host.force()) end
function Vessel:get_navmode(mode) return navmodes[checked(mode, "number")] == true end
function Vessel:set_navmode(mode, is_on) navmodes[checked(mode, "number")] = is_on ~= false end
function Vessel:get_propellantcount() return self == flown and #tanks or 0 end
function Vessel:get_propellanthandle(index) return tanks[index + 1].handle end
function Vessel:set_propellantmass(tank, mass) host.set_fuel(meaning_of(tank).index, mass) end
function Vessel:get_thrustercount() return self == flown and #thrusters or 0 end
function Vessel:get_thrusterhandle(index) return thrusters[index + 1].handle end
function Vessel:get_thrusterlevel(thruster) return levels[meaning_of(thruster).index] end
function Vessel:get_propellantmass(tank) return host.fuel(meaning_of(tank).index) end
function Vessel:get_thrustermax0(thruster) return meaning_of(thruster).thrust end
function Vessel:set_thrustermax0(thruster, thrust)
  thruster = meaning_of(thruster)
  host.scale_thrust(thruster.index - 1, thrust / thruster.thrust)
  thruster.thrust = thrust
end
function Vessel:get_thrusterisp0(thruster) return meaning_of(thruster).exhaust_speed end
function Vessel:get_thrusterdir(thruster) return copy(meaning_of(thruster).direction) end
function Vessel:get_thrusterpos(thruster) return copy(meaning_of(thruster).position) end
function Vessel:get_groupthrustercount(id) return self == flown and #members[id] or 0 end
function Vessel:get_groupthruster(id, index) return members[id][index + 1] end

function Vessel:get_thrusterresource(thruster)
  return tanks[meaning_of(thruster).tank + 1].handle
end

function Vessel:is_landed()
  return host.has_crashed(self.object.index) and objects.Earth.handle or nil
end

function Vessel:get_relativepos(handle)
  local own, other = self:get_globalpos(), position_of(handle)
  return { x = own.x - other.x, y = own.y - other.y, z = own.z - other.z }
end

function Vessel:get_relativevel(handle)
  local own, other = self:get_globalvel(), velocity_of(handle)
  return { x = own.x - other.x, y = own.y - other.y, z = own.z - other.z }
end

function Vessel:get_rotationmatrix()
  local m11, m13, m12, m31, m33, m32, m21, m23, m22 = host.rotation()
  return {
    m11 = m11, m12 = m12, m13 = m13, m21 = m21, m22 = m22, m23 = m23,
    m31 = m31, m32 = m32, m33 = m33,
  }
end

function Vessel:set_thrusterlevel(thruster, level)
  thruster, level = meaning_of(thruster), checked(level, "number")
  assert(level >= 0 and level <= 1, "value out of range (expected 0..1)")
  levels[thruster.index] = thruster.is_on_off and math.ceil(level) or level
  have_levels_changed = true
end

function Vessel:set_thrustergrouplevel(id, level)
  for index = 1, self:get_groupthrustercount(id) do
    self:set_thrusterlevel(members[id][index], level)
  end
end

function Vessel:get_thrustergrouplevel(id)
  local count, sum = self:get_groupthrustercount(id), 0
  for index = 1, count do sum = sum + levels[meanings[members[id][index]].index] end
  return count > 0 and sum / count or 0
end

function Vessel:set_elements(orbit, options)
  assert(options.mjd_ref == 0 and options.frame == "ecl", "only present ecliptic elements")
  local body = meaning_of(options.href).index
  host.set_elements(body, orbit.a, orbit.e, orbit.i, orbit.theta, orbit.omegab, orbit.L)
end

if scene.edition >= 2024 then
  oapi.get_gbody = oapi.get_objhandle
  function Vessel:is_nonsphericalgravityenabled() return scene.is_oblate end

  -- The scripts use only its size.
  function Vessel:get_dragvector()
    return { x = 0, y = 0, z = self == flown and -host.drag_n() or 0 }
  end

  function Vessel:defset_status(status)
    assert(status.version == 2 and status.status == 0, "only free flight, in version 2")
    local r, v = status.rpos, status.rvel
    host.set_state(meaning_of(status.rbody).index, r.x, r.z, r.y, v.x, v.z, v.y)
  end
end

-- What Python calls

local simulator = { shown = shown, refit = refit }

function simulator.focus_on(index) focus = vessels[index + 1] end

function simulator.set_clock(time, mjd, step, wall_time, wall_step, warp)
  clock.time, clock.mjd, clock.step = time, mjd, step
  clock.wall_time, clock.wall_step, clock.warp = wall_time, wall_step, warp
end

-- What would have crashed Orbiter, the warp, then each thruster's level if any was set.
function simulator.controls()
  if not have_levels_changed then return crash, clock.warp, nil end
  have_levels_changed = false
  return crash, clock.warp, unpack(levels)
end

-- As in Orbiter, an error ends a job without a word.
function simulator.turn(...)
  simulator.set_clock(...)
  for _, job in ipairs(jobs) do coroutine.resume(job) end
  return simulator.controls()
end

return simulator
