"""Small systems whose behaviour is known in closed form."""

from pathlib import Path

from loopan import ode

FILE = Path(__file__).with_name("version-1.toml")

ENRICHED = ode.load(FILE)
"""N* = d/(1 − d). The predator persists for K > N*, and cycles for K > 1 + 2N*."""

POLYNOMIAL = ode.System({"x": "a + b*x + c*x^2 + d*x^3"}, dict.fromkeys("abcd", 0))

CIRCLE = ode.System(
    {"x": "shrink*(x - 3) - w*(y - 3)", "y": "shrink*(y - 3) + w*(x - 3)"},
    {"m": 1, "w": 2},
    {"x": 3.5, "y": 3},
    expressions={"shrink": "m - (x - 3)^2 - (y - 3)^2"},
    outputs={"wave": "x - 3"},
    synchrony={"across": ["x", "y"], "opposite": ["x", "-x"]},
    transient=30,
    time=30,
)
"""For m > 0, a cycle about (3, 3) of radius √m and period 2π/w, which attracts at the rate 2m."""

RATIO = ode.System(
    {"N": "N*(1 - N) - a*N*P/(N + P)", "P": "e*N*P/(N + P) - d*P"},
    {"a": 1.8, "e": 0.8, "d": 0.4},
    {"N": 0.5, "P": 0.3},
)
"""Ratio-dependent predation. With these values N collapses at the rate 0.8, and P at 0.4."""
