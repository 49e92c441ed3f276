-- Writes one snapshot for lagrange-tui. Start it with run('lagrange-snapshot').

local files = dofile("./Script/lagrange/files.lua")
local settings = dofile("./Script/lagrange/settings.lua")
local world = dofile("./Script/lagrange/world.lua")
local Gravity = dofile("./Script/lagrange/gravity.lua")
local Options = dofile("./Script/lagrange/options.lua")
local Ship = dofile("./Script/lagrange/ship.lua")
local Snapshot = dofile("./Script/lagrange/snapshot.lua")

local stem = string.format("%s/snapshot-%.6f", settings.folder, oapi.get_simmjd())
local path, copy = stem .. ".txt", 1
while files.read(path, 1) do
  copy = copy + 1
  path = string.format("%s-%d.txt", stem, copy)
end

world.share(settings.folder)
local ship = Ship.new(vessel.get_focusinterface(), Gravity.new(), Options.read())
local written, problem = files.replace(path, Snapshot.text(ship, {}))
if written then
  term.out("Wrote " .. path)
else
  term.out("Cannot write " .. problem .. ". Make the folder, or run lagrange-tui install-lua.")
end
