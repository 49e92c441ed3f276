"""The autopilot's states, and every way from one to another."""

from enum import Enum, StrEnum, auto


class Switch(StrEnum):
    """Lagrange MFD's three."""

    ALIGN = "AA"
    BURN = "AB"
    HOLD = "AH"


class State(Enum):
    OFF = auto()
    ALIGN = auto()
    BURN = auto()
    BURN_THEN_HOLD = auto()
    HOLD = auto()
    MOVE = auto()
    """PMT."""
    WATCH = auto()
    """The script is at work on an order that this console did not give."""

    @property
    def switches(self) -> frozenset[Switch]:
        return frozenset(_SWITCHES.get(self, ()))

    @property
    def is_armed(self) -> bool:
        return self not in (State.OFF, State.WATCH)


class Trigger(Enum):
    ALIGN_KEY = auto()
    BURN_KEY = auto()
    HOLD_KEY = auto()
    FLY_KEY = auto()
    MOVE_KEY = auto()
    DISARM = auto()
    """An abort, a failure, or a change of what it was armed for."""
    FINISHED = auto()
    OTHER_ORDER = auto()


_SWITCHES = {
    State.ALIGN: (Switch.ALIGN,),
    State.BURN: (Switch.ALIGN, Switch.BURN),
    State.BURN_THEN_HOLD: (Switch.ALIGN, Switch.BURN, Switch.HOLD),
    State.HOLD: (Switch.HOLD,),
}

_S, _T, _ALL = State, Trigger, State.BURN_THEN_HOLD
_COLUMNS = (_T.ALIGN_KEY, _T.BURN_KEY, _T.HOLD_KEY, _T.FLY_KEY, _T.FINISHED)
_ROWS = {
    #          AA        AB        AH        fly      finished
    _S.OFF:   (_S.ALIGN, _S.BURN,  _S.HOLD,  _ALL,    None),
    _S.ALIGN: (_S.OFF,   _S.BURN,  None,     _ALL,    _S.OFF),
    _S.BURN:  (_S.OFF,   _S.ALIGN, _ALL,     _ALL,    _S.OFF),
    _ALL:     (_S.OFF,   _S.ALIGN, _S.BURN,  _ALL,    _S.HOLD),
    _S.HOLD:  (None,     None,     _S.OFF,   _S.HOLD, None),
    _S.MOVE:  (_S.OFF,   _S.OFF,   _S.OFF,   None,    _S.OFF),
    _S.WATCH: (_S.OFF,   _S.OFF,   _S.OFF,   None,    _S.OFF),
}  # fmt: skip
_FROM_ANYWHERE = {_T.DISARM: _S.OFF, _T.MOVE_KEY: _S.MOVE, _T.OTHER_ORDER: _S.WATCH}

TRANSITIONS: dict[tuple[State, Trigger], State] = {
    (state, trigger): after
    for state, row in _ROWS.items()
    for trigger, after in (*zip(_COLUMNS, row, strict=True), *_FROM_ANYWHERE.items())
    if after
}
"""A pair that is absent is refused."""


def withdraws_the_order(state: State, trigger: Trigger) -> bool:
    """Whether the script must be disarmed, before anything else is sent."""
    after = TRANSITIONS[state, trigger]
    if trigger is Trigger.DISARM:
        return True
    if state is State.OFF or (state is State.WATCH and trigger is Trigger.FINISHED):
        return False
    is_unfired = after is State.ALIGN and Switch.BURN in state.switches
    return is_unfired or after in (State.OFF, State.MOVE)


def is_safer(state: State, trigger: Trigger) -> bool:
    """Whether it only switches things off. Such a trigger is taken whatever else is wrong."""
    after = TRANSITIONS.get((state, trigger))
    return after is State.OFF or bool(after and after.switches and after.switches < state.switches)
