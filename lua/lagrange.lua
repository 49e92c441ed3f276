-- The bridge between Orbiter and lagrange-tui. Start it with run('lagrange').
-- It writes several snapshots a second, and flies what the console commands.
-- In Orbiter's Lua console, lagrange.abort() cuts all thrust and lagrange.stop() ends it.

local Bridge = dofile("./Script/lagrange/bridge.lua")

local previous = rawget(_G, "lagrange")
local history = previous and previous.stop()

local bridge = Bridge.new(dofile("./Script/lagrange/settings.lua"), history)

rawset(_G, "lagrange", {
  abort = function() bridge:abort() end,
  stop = function() return bridge:stop("The script was stopped.") end,
})

proc.bg(function()
  -- Lua 5.1 cannot yield inside pcall, so the turn protects itself and the yield stays here.
  while bridge:turn() do proc.skip() end
end)
