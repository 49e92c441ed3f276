from lagrange_tui.physics.dynamics import LONGEST_SPAN_S as LONGEST_SPAN_S
from lagrange_tui.physics.dynamics import Dynamics

Sky = Dynamics
