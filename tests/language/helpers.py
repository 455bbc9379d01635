import pytest

from hfsdsl.language import parse_plant
from hfsdsl.plant.source import PlantError

MINUTE, HOUR = 60, 3600
MIXER = "stage mixing { equipment R { time 1 h } }\n"


def plant_with(*lines, **options):
    """Products A, B and C on one mixer, and these lines."""
    return parse_plant("products A, B, C\n" + MIXER + "\n".join(lines), **options)


def mixing(stage="", own="", top=""):
    """Products A, B and C on unit R, with rules in its stage and in its own block."""
    return parse_plant(
        f"products A, B, C\n{top}\nstage mixing {{\n{stage}\nequipment R {{ {own} }} }}"
    )


def errors(read, *args, **options):
    with pytest.raises(PlantError) as caught:
        read(*args, **options)
    return caught.value.diagnostics


def codes(diagnostics):
    return [diagnostic.code for diagnostic in diagnostics]
