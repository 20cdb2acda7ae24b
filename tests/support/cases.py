"""Built-in models to test with: the reference cases, and seeded random ones."""

import json
from pathlib import Path
from random import Random

import machrep as mr

ROOT = Path(__file__).parents[2]
#: Computed to 12 digits by a solver that shares no code with this package.
REFERENCE = json.loads((Path(__file__).parent / "reference_values.json").read_text())
MODELS = {
    "-".join(filter(None, [case["model"], p.get("crew"), p.get("recovers_to")])): getattr(
        mr, case["model"]
    )(**p)
    for case in REFERENCE
    for p in [case["parameters"]]
}
EXPECTED = {name: case["expected"] for name, case in zip(MODELS, REFERENCE, strict=True)}


def close(expected, rel=1e-10):
    """Relative agreement alone: pytest's default would let any two tiny numbers pass."""
    import pytest

    return pytest.approx(expected, rel=rel, abs=0)


def random_model(name, seed, decades=1):
    """A small model like a reference case, with rates spread over twice so many powers of ten."""
    random, base = Random(f"{name} {seed}"), MODELS[name]
    machines, spares = random.randint(1, 4), random.randint(0, 3)
    needed = 1 if isinstance(base, mr.TwoModes) else random.randint(1, machines)
    capacity, repairmen = machines + spares - needed + 1, random.randint(1, 3)
    counts = {
        "machines": machines,
        "spares": spares,
        "spares_1": spares // 2,
        "spares_2": spares - spares // 2,
        "min_operating": needed,
        "repairmen": repairmen,
        "extra_repairmen": random.randint(0, 2),
        "extra_threshold": repairmen + random.randint(0, 1),
        "threshold": random.randint(1, capacity) - isinstance(base, mr.FPolicy),
    }
    changes = {}
    for field in base.__dataclass_fields__:
        if field in counts:
            changes[field] = counts[field]
        elif "prob" in field:
            changes[field] = random.randint(1, 19) / 20
        elif "rate" in field:
            changes[field] = float(f"{10 ** random.uniform(-decades, decades):.2g}")
    return base.replace(**changes)
