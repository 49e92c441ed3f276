-- Tells the script what frame it is in. Orbiter may give it two turns in one frame, or none.

local max, min = math.max, math.min

local Clock = {}
Clock.__index = Clock

local STUTTER_MEMORY_WALL_S = 20

function Clock.new() return setmetatable({ wall_step = 1 / 60, stutter = 0 }, Clock) end

-- More time has gone than the warp explains, or time has gone back.
local function has_jumped(last, frame)
  local wall_s = max(frame.wall_time - last.wall_time, 0.2)
  local most = 4 * last.step + 2 * wall_s * max(frame.warp, last.warp, 1)
  return frame.interval < 0 or frame.interval > most
end

-- Nil in a second turn of one frame. Else:
--   step       this frame's length, of which `time` and `mjd` are the start
--   interval   the time since the last turn
--   wall_step  the usual time between turns at 1x, and `stutter` the longest frame of late
function Clock:frame()
  local last, time = self.last, oapi.get_simtime()
  if last and time == last.time then return nil end
  local frame = {
    time = time,
    mjd = oapi.get_simmjd(),
    step = oapi.get_simstep(),
    warp = oapi.get_tacc(),
    wall_time = oapi.get_systime(),
    interval = last and time - last.time or 0,
  }
  frame.has_jumped = last and has_jumped(last, frame)
  -- With Orbiter's fixed time step, a frame is not as long as the wall clock says.
  local length = min(max(oapi.get_sysstep(), frame.step / max(frame.warp, self.warp or 0)), 0.5)
  local frames = last and last.step > 0 and min(max(frame.interval / last.step, 1), 4) or 1
  self.wall_step = self.wall_step + 0.1 * (min(length * frames, 0.2) - self.wall_step)
  self.stutter = max(length, self.stutter * (1 - length / STUTTER_MEMORY_WALL_S))
  frame.wall_step, frame.stutter = max(self.wall_step, 1e-3), self.stutter
  self.last = frame
  return frame
end

-- Call it at the end of each turn: the next frame runs at this warp, unless the pilot changes it.
function Clock:end_turn() self.warp = oapi.get_tacc() end

return Clock
