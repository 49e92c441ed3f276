"""A list of burns, with what is needed to replay it."""

from dataclasses import dataclass, replace

from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces


@dataclass(frozen=True)
class Plan:
    """Burns in time order. A solved plan also records where, when and in which model it arrives."""

    burns: tuple[Burn, ...] = ()
    target: str | None = None
    """A name that `find_target` knows."""
    arrival_mjd: float | None = None
    forces: Forces | None = None

    def __post_init__(self) -> None:
        by_id: dict[str, Burn] = {}
        for burn in sorted(self.burns, key=lambda burn: burn.mjd):
            name, copies = burn.id, 1
            while name in by_id:  # a copy of a burn is another burn
                copies += 1
                name = f"{burn.id[:32]}-{copies}"
            by_id[name] = burn if name == burn.id else replace(burn, id=name)
        object.__setattr__(self, "burns", tuple(by_id.values()))

    @property
    def total_dv_m_s(self) -> float:
        return sum(burn.total_m_s for burn in self.burns)
