"""Exact determinants and permanents of square integer matrices, given as sequences of rows.

| File | Job |
|---|---|
| `determinants`, `permanents` | The counts that callers ask for |
| `structure` | Blocks and matchings, which split a count into smaller ones |
| `plans`, `budget` | What each method would cost, the choice, and the refusal |
| `schedule`, `order`, `plain` | The recurrence for sparse blocks, on Python's integers |
| `glynn` | The formula for dense blocks |
| `compiled` | Both methods as machine code, modulo primes |
| `bounds`, `level_bounds`, `scaling` | Bounds on what is too costly to count |
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
