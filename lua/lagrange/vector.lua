-- Orbiter's vectors and matrices, without a call into Orbiter for each operation.

local sqrt, atan2 = math.sqrt, math.atan2
local V = {}

function V.new(x, y, z) return { x = x, y = y, z = z } end
function V.add(a, b) return { x = a.x + b.x, y = a.y + b.y, z = a.z + b.z } end
function V.sub(a, b) return { x = a.x - b.x, y = a.y - b.y, z = a.z - b.z } end
function V.scale(a, k) return { x = a.x * k, y = a.y * k, z = a.z * k } end
function V.dot(a, b) return a.x * b.x + a.y * b.y + a.z * b.z end
function V.length(a) return sqrt(a.x * a.x + a.y * a.y + a.z * a.z) end

-- a + k b
function V.step(a, b, k) return { x = a.x + b.x * k, y = a.y + b.y * k, z = a.z + b.z * k } end

function V.cross(a, b)
  return { x = a.y * b.z - a.z * b.y, y = a.z * b.x - a.x * b.z, z = a.x * b.y - a.y * b.x }
end

-- The direction of a, or `otherwise` if it has none.
function V.unit(a, otherwise)
  local length = V.length(a)
  return length > 1e-12 and V.scale(a, 1 / length) or otherwise
end

function V.angle(a, b) return atan2(V.length(V.cross(a, b)), V.dot(a, b)) end

-- The part of a that is perpendicular to the unit vector n.
function V.across(a, n) return V.step(a, n, -V.dot(a, n)) end

-- The position a share of the way from one state to another, `span` seconds on (Hermite's cubic).
function V.between(from, to, span, share)
  local rest = 1 - share
  local moved = V.scale(V.sub(to.position, from.position), share * share * (3 - 2 * share))
  moved = V.step(moved, from.velocity, span * share * rest * rest)
  return V.add(from.position, V.step(moved, to.velocity, -span * share * share * rest))
end

-- Between Orbiter's left-handed axes and right-handed ones, either way.
function V.swap(a) return { x = a.x, y = a.z, z = a.y } end

function V.to_global(r, a)
  return {
    x = r.m11 * a.x + r.m12 * a.y + r.m13 * a.z,
    y = r.m21 * a.x + r.m22 * a.y + r.m23 * a.z,
    z = r.m31 * a.x + r.m32 * a.y + r.m33 * a.z,
  }
end

function V.to_local(r, a)
  return {
    x = r.m11 * a.x + r.m21 * a.y + r.m31 * a.z,
    y = r.m12 * a.x + r.m22 * a.y + r.m32 * a.z,
    z = r.m13 * a.x + r.m23 * a.y + r.m33 * a.z,
  }
end

V.ZERO = V.new(0, 0, 0)
V.AXES = { "x", "y", "z" }

return V
