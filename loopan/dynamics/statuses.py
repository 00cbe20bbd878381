"""The words in which results state what was found. Each member equals its text."""

from enum import StrEnum


class _Word(StrEnum):
    def __repr__(self) -> str:
        return repr(self.value)


class Status(_Word):
    """What a trajectory does, or what a cell of a sweep holds."""

    EQUILIBRIUM = "equilibrium"
    CYCLE = "cycle"
    CHAOS = "chaos"
    FORCED = "forced"
    """Displacements die away, under a forcing that does not repeat itself."""
    UNDECIDED = "undecided"
    """The run shows neither a cycle nor chaos: it may be weak chaos, or quasi-periodic."""
    UNSETTLED = "unsettled"
    """The densities still drift, or swing too slowly for the run."""
    IRREGULAR = "irregular"
    """The trajectory does not repeat itself."""
    FLUCTUATING = "fluctuating"
    FAILED = "failed"
    DIVERGED = "diverged"
    # Of the equilibria at which every species is present:
    STABLE = "stable"
    NOT_STABLE = "not stable"
    CONTINUUM = "continuum"
    NONE = "none"


class LocalStability(_Word):
    """Whether a small disturbance of an equilibrium dies away."""

    STABLE = "stable"
    UNSTABLE = "unstable"
    NEUTRAL = "neutral"
    """The largest real part of the eigenvalues is zero, so they cannot decide."""
    UNDECIDED = "undecided"
    """No absent species invades alone, but the rates depend on their ratios."""


class Bifurcation(_Word):
    """How equilibria change at a value of a parameter."""

    HOPF = "hopf"
    """A cycle is born."""
    FOLD = "fold"
    """Two equilibria meet and vanish."""
    EXTINCTION = "extinction"
    """A density reaches zero."""
    BRANCH = "branch"
    """Branches of equilibria cross, as where an absent species becomes able to invade."""


class Effect(_Word):
    """What happens to an equilibrium or a cycle as a parameter rises."""

    STABILISES = "stabilises"
    DESTABILISES = "destabilises"
    STAYS_UNSTABLE = "stays unstable"
    UNDECIDED = "undecided"
    APPEARS = "appears"
    DISAPPEARS = "disappears"

    @classmethod
    def of(cls, unstable_below: object, unstable_above: object) -> "Effect":
        """The effect of a change, given on which sides of it there is instability."""
        if unstable_below and unstable_above:
            return cls.STAYS_UNSTABLE
        return cls.STABILISES if unstable_below else cls.DESTABILISES
