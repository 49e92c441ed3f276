"""The classes of processor for which the portable zip has compiled kernels."""

# The levels are those of the System V x86-64 psABI, with the features under LLVM's names.
_V2 = {"cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"}
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}

CPU_LEVELS = {"x86-64-v3": frozenset(_V3), "generic": frozenset[str]()}
"""What each value of NUMBA_CPU_NAME needs, the fastest first."""


def levels_run_by(features: str) -> list[str]:
    """`features` is LLVM's list for a processor, such as "+avx,-avx2,+bmi"."""
    present = {name[1:] for name in features.split(",") if name.startswith("+")}
    return [level for level, needed in CPU_LEVELS.items() if needed <= present]
