"""A user's script, for the type checker alone: it is never run."""

from pathlib import Path
from typing import assert_type

import loopan

model = loopan.load("kelp *-> urchin; urchin *-> otter", self_limit=True)
assert_type(model, loopan.Model)
assert_type(loopan.stability(model), loopan.Stability)
assert_type(loopan.stability(Path("kelp.toml")).verdict, str)
assert_type(loopan.conditions([[-1, -1], [1, 0]]), loopan.Conditions)
assert_type(loopan.diagnose(loopan.FoodWeb({"otter": "urchin"})), loopan.Diagnosis)
assert_type(loopan.simulate(model, press={"otter": +1}).stable.share, float)
assert_type(loopan.ode.lyapunov("tritrophic").exponent, float)

loopan.stabilty(model)  # type: ignore[attr-defined]
loopan.stability(model).verdikt  # type: ignore[attr-defined]  # noqa: B018
loopan.stability(3.5)  # type: ignore[arg-type]
loopan.simulate(model, draws="many")  # type: ignore[arg-type]
loopan.simulate(model, drawz=100)  # type: ignore[call-arg]
loopan.ode.lyapunow("tritrophic")  # type: ignore[attr-defined]
