-- Runs the bridge in Orbiter, and beside it whatever Lua a test asks for.
-- This job comes after the bridge's, so the bridge never has warning of what it does.

run("lagrange")
trial = { each_turn = {} }

local served, last_clock = 0, os.clock()

local function serve()
  local request = loadfile(string.format("trial/%d.lua", served + 1))
  if not request then return end
  served = served + 1
  local results = { pcall(request) }
  for index, value in ipairs(results) do
    results[index] = type(value) == "number" and string.format("%.17g", value) or tostring(value)
  end
  local file = io.open("trial/answer.tmp", "wb")
  file:write(table.concat(results, "\n"))
  file:close()
  os.rename("trial/answer.tmp", string.format("trial/%d.txt", served))
end

proc.bg(function()
  while true do
    serve()
    for _, work in pairs(trial.each_turn) do work() end
    -- Without graphics, nothing else may hold the frame rate down.
    while oapi.get_sysstep() < 0.002 and os.clock() < last_clock + 0.016 do end
    last_clock = os.clock()
    proc.skip()
  end
end)
