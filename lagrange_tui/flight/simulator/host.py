"""The frame loop: it moves the world and gives the Lua scripts their turn, as Orbiter does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib import resources
from pathlib import Path
from typing import Any, Literal

import numpy as np
from lupa.lua51 import LuaRuntime

from lagrange_tui.flight.simulator.calls import EARTH_MEAN_RADIUS_M, Calls, hardware, scene
from lagrange_tui.flight.simulator.craft import Craft, craft_for
from lagrange_tui.flight.simulator.disk import Disk
from lagrange_tui.flight.simulator.rigid_body import Flaws, RigidBody
from lagrange_tui.flight.simulator.world import World
from lagrange_tui.physics.forces import EARTH_EQUATORIAL_RADIUS_M, Forces
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.shipped_files import LUA_FOLDER
from lagrange_tui.units import DAY_S

MOST_WARP = 100_000.0
_FRAME_SPREAD = 0.25
_STUTTER_CHANCE, _STUTTER_S = 0.005, 0.1
_MISSED_TURN_CHANCE, _DOUBLE_TURN_CHANCE = 0.028, 0.039  # as in Orbiter 2024 on a busy machine


class DeadHandleError(RuntimeError):
    """A script used a thruster or a tank that is gone. Orbiter may crash on that."""


@dataclass(frozen=True)
class Setup:
    """Which Orbiter to imitate, and with what vessel."""

    craft: Craft | None = None
    """By default, the one that the snapshot describes."""
    forces: Forces | None = None
    """The world's, which the planner need not know. By default three bodies, or a mission's."""
    seed: int = 0
    flaws: Flaws = field(default_factory=Flaws)
    edition: Literal[2016, 2024] = 2024
    scripts_run_after_step: bool = False
    """As a scenario's scripts do. Those of the Lua console run before it."""
    frames_per_s: float = 60.0
    has_uneven_turns: bool = True
    """Whether a script now and then gets two turns in a frame, or none."""
    unlimited_fuel: bool = False
    scripts: Path = LUA_FOLDER


class Simulator:
    """It meets the console only through the files that the scripts keep in `folder`."""

    def __init__(self, snapshot: Snapshot, folder: Path, setup: Setup | None = None) -> None:
        self.setup = setup = setup or Setup()
        self._random = np.random.default_rng(setup.seed)
        self.body = RigidBody(setup.craft or craft_for(snapshot.vessel), setup.flaws, self._random)
        self.world = self._world_of(snapshot)
        self.disk = Disk(folder, setup.scripts, "UnlimitedFuel = TRUE\n" * setup.unlimited_fuel)
        self.warp = 1.0
        self.wall_time_s = 0.0
        self.levels = np.zeros(len(self.body.craft.thrusters))
        """As the scripts last set them."""
        self.gained_m_s, self.spent_m_s = np.zeros(3), 0.0
        """The true sum of all thrust, as a vector and by size."""

        self._first_time_s = snapshot.simulation_time_s or 0.0
        self._step_s = 0.0
        self._acting = self.levels
        self._pressed_warp: float | None = None
        self._calls = Calls(self.world, self.body)
        self._lua = LuaRuntime(encoding=None, unpack_returned_tuples=True, register_eval=False)
        source = resources.files(__package__).joinpath("orbiter.lua").read_bytes()
        fixtures = self._table(scene(self.world, self.body.craft, setup.edition))
        self._orbiter = self._lua.execute(source, self._calls, self.disk, fixtures)
        self._orbiter[b"refit"](self._table(hardware(self.body.craft)))
        self._turn = self._orbiter[b"turn"]

    @property
    def note(self) -> str:
        """What the scripts show on Orbiter's screen."""
        return bytes(self._orbiter[b"shown"][b"note"]).decode(errors="replace")

    @property
    def printed(self) -> list[str]:
        lines = self._orbiter[b"shown"][b"printed"].values()
        return [line.decode(errors="replace") for line in lines]

    def enter(self, code: str) -> Any:
        """Runs a line as Orbiter's Lua console would, such as run('lagrange')."""
        self._orbiter[b"set_clock"](*self._clock(1.0 / self.setup.frames_per_s))
        result = self._lua.execute(code.encode())
        self._take_controls(self._orbiter[b"controls"]())
        return result

    def press_warp(self, warp: float) -> None:
        """The scripts see this change a frame before it acts. Setting `warp` gives no warning."""
        self._pressed_warp = min(max(warp, 0.1), MOST_WARP)

    def focus_on(self, index: int) -> None:
        """0 is the vessel that flies, and the snapshot's others follow."""
        self._orbiter[b"focus_on"](index)

    def stage(self, craft: Craft) -> None:
        """Deletes every thruster and tank, and creates that craft's."""
        self.body.refit(craft)
        self.levels = self._acting = np.zeros(len(craft.thrusters))
        self._orbiter[b"refit"](self._table(hardware(craft)))

    def pause(self, wall_s: float) -> None:
        """The scripts get no time meanwhile."""
        self.wall_time_s += wall_s

    def jump_to(self, snapshot: Snapshot) -> None:
        """Changes the date, either way, as Orbiter's scenario editor does."""
        self._first_time_s += self.world.time_s + (snapshot.mjd - self.world.mjd) * DAY_S
        self._calls.world = self.world = self._world_of(snapshot)
        self._step_s = 0.0

    def frame(self) -> None:
        """Ends one frame and starts the next, so the world is left as the scripts last saw it."""
        self._finish_step()
        wall_step_s = math.exp(_FRAME_SPREAD * self._random.standard_normal())
        wall_step_s /= self.setup.frames_per_s
        if self._random.random() < _STUTTER_CHANCE:
            wall_step_s = max(wall_step_s, _STUTTER_S)
        self.wall_time_s += wall_step_s
        self._step_s = wall_step_s * self.warp
        pressed, self._pressed_warp = self._pressed_warp, None
        self.warp = pressed or self.warp
        self._acting = self.levels
        chance = self._random.random() if self.setup.has_uneven_turns else 0.5
        turns = (chance > _MISSED_TURN_CHANCE or bool(pressed)) + (chance > 1 - _DOUBLE_TURN_CHANCE)
        for _ in range(turns):
            self._take_controls(self._turn(*self._clock(wall_step_s)))

    def _world_of(self, snapshot: Snapshot) -> World:
        radius_m = EARTH_MEAN_RADIUS_M if self.setup.edition < 2024 else EARTH_EQUATORIAL_RADIUS_M
        return World(replace(snapshot, j2_radius_m=radius_m), self.setup.forces or Forces())

    def _table(self, value: object) -> Any:
        return self._lua.table_from(_encoded(value), recursive=True)

    def _clock(self, wall_step_s: float) -> tuple[float, ...]:
        time_s = self._first_time_s + self.world.time_s
        return time_s, self.world.mjd, self._step_s, self.wall_time_s, wall_step_s, self.warp

    def _take_controls(self, controls: Sequence[Any]) -> None:
        if controls[0]:
            raise DeadHandleError(controls[0].decode())
        self.warp = float(controls[1])
        if controls[2] is not None:
            self.levels = np.array(controls[2:], dtype=np.float64)
            if not self.setup.scripts_run_after_step:
                self._acting = self.levels

    def _finish_step(self) -> None:
        if self._step_s == 0.0:
            return
        world, jump, self._calls.jump = self.world, self._calls.jump, None
        if jump is not None and not self.setup.scripts_run_after_step:
            world.vessel = jump - world.body_states()[0]
        uses_fuel = not self.setup.unlimited_fuel
        change_m_s = self.body.advance(self._acting, self._step_s, uses_fuel=uses_fuel)
        size_m_s = math.hypot(*change_m_s.tolist())
        if not size_m_s:
            world.follow_mass(self.body.mass_kg)
        world.advance(self._step_s, change_m_s if size_m_s else None)
        self.gained_m_s, self.spent_m_s = self.gained_m_s + change_m_s, self.spent_m_s + size_m_s
        if jump is not None and self.setup.scripts_run_after_step:
            world.vessel = jump - world.body_states()[0]


def _encoded(value: object) -> object:
    """Lua's strings are bytes."""
    if isinstance(value, dict):
        return {_encoded(key): _encoded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_encoded(item) for item in value]
    return value.encode(errors="surrogateescape") if isinstance(value, str) else value
