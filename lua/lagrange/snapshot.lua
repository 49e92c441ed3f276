-- The text of a snapshot: right-handed, and at full precision.

local V = dofile("./Script/lagrange/vector.lua")
local files = dofile("./Script/lagrange/files.lua")

local Snapshot = {}

local PLANETS = { "Mercury", "Venus", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune" }
local LEAST_PLANET_KG = 1e20 -- where a planet is absent, its name may find a vessel
local MOST_OTHER_VESSELS = 100

local function number(value) return string.format("%.17g", value) end

-- One of Orbiter's vectors, on right-handed axes.
function Snapshot.vector(a) return string.format("%.17g %.17g %.17g", a.x, a.z, a.y) end

local function state(handle, separator)
  local position, velocity = oapi.get_globalpos(handle), oapi.get_globalvel(handle)
  return Snapshot.vector(position) .. separator .. Snapshot.vector(velocity)
end

-- A section is its title, then pairs of a key and a value. Keys whose value is nil are left out.
local function add_section(lines, section)
  lines[#lines + 1] = "\n-- " .. section[1]
  for index = 2, #section do
    local key, value = section[index][1], section[index][2]
    if type(value) == "boolean" then value = value and 1 or 0 end
    if type(value) == "number" then value = number(value) end
    if value then lines[#lines + 1] = key .. " = " .. value end
  end
end

local function craft_section(ship)
  local craft = ship:craft()
  local has_engine = craft.has_engine or nil
  return {
    "Craft",
    { "name", files.encode(ship.name) },
    { "class", files.encode(craft.v:get_classname() or "") },
    { "mass_kg", has_engine and craft.mass },
    { "fuel_kg", has_engine and craft:fuel(craft.main_tanks) },
    { "thrust_n", has_engine and craft.thrust * craft.most_throttle },
    { "exhaust_speed_m_s", has_engine and craft.exhaust_speed },
    { "unlimited_fuel", ship.options.is_fuel_unlimited or nil },
    { "size_m", ship:stack():size() },
    { "drag_m_s2", ship:stack():drag() },
  }
end

local function attitude_section(craft)
  local rotation, spin = craft.rotation, craft.v:get_angvel()
  return {
    "Attitude",
    { "nose", Snapshot.vector(V.to_global(rotation, craft.nose)) },
    { "top", Snapshot.vector(V.to_global(rotation, craft.top)) },
    { "rates_rad_s", string.format("%.17g %.17g %.17g", spin.x, spin.y, spin.z) },
  }
end

local function add_bodies(lines)
  local masses, planets = { "Body masses" }, { "Planets" }
  for _, name in ipairs({ "Sun", "Earth", "Moon" }) do
    table.insert(masses, { name, oapi.get_mass(oapi.get_objhandle(name)) })
  end
  for _, name in ipairs(PLANETS) do
    local handle = oapi.get_objhandle(name)
    if handle and oapi.get_mass(handle) > LEAST_PLANET_KG then
      table.insert(masses, { name, oapi.get_mass(handle) })
      table.insert(planets, { name, state(handle, " ") })
    end
  end
  add_section(lines, masses)
  if #planets > 1 then add_section(lines, planets) end
end

local function add_other_vessels(lines, ship)
  local room = MOST_OTHER_VESSELS
  for index = 0, vessel.get_count() - 1 do
    local other = vessel.get_interface(index)
    local is_lost = not (V.length(other:get_globalpos()) < math.huge) -- with its planet
    if room > 0 and other:get_name() ~= ship.name and not (is_lost or other:is_landed()) then
      room = room - 1
      add_section(lines, {
        "Other craft",
        { "name", files.encode(other:get_name()) },
        { "class", files.encode(other:get_classname() or "") },
        { "state", state(other:get_handle(), " ") },
      })
    end
  end
end

-- Orbiter waits while a script runs, so all of it belongs to one instant.
function Snapshot.text(ship, more_sections)
  local gravity, stack = ship.gravity, ship:stack()
  local lines = { "-- lagrange-tui snapshot", "-- MJD", number(oapi.get_simmjd()) }
  for _, name in ipairs({ "Earth", "Moon", "Sun" }) do
    lines[#lines + 1] = "\n-- State vectors of the " .. name
    lines[#lines + 1] = state(oapi.get_objhandle(name), "\n")
  end
  lines[#lines + 1] = "\n-- State vectors of the Vessel"
  lines[#lines + 1] = Snapshot.vector(stack.position) .. "\n" .. Snapshot.vector(stack.velocity)
  add_section(lines, { "Format", { "version", 1 } })
  add_section(lines, {
    "Simulation",
    { "time_s", oapi.get_simtime() },
    { "warp", oapi.get_tacc() },
    { "nonspherical_gravity", gravity.is_oblate },
    { "j2_radius_m", gravity.j2_radius },
  })
  add_section(lines, craft_section(ship))
  add_section(lines, attitude_section(ship:craft()))
  add_bodies(lines)
  add_other_vessels(lines, ship)
  for _, section in ipairs(more_sections) do add_section(lines, section) end
  lines[#lines + 1] = "\n-- End\n"
  return table.concat(lines, "\n")
end

return Snapshot
