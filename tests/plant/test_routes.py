from fractions import Fraction

import hfsdsl
from hfsdsl.plant.concepts.routes import largest_mass, networks


def test_a_network_keeps_only_units_on_a_whole_route():
    plant = hfsdsl.loads("""
        products Gel
        stage mix {
          time 1 h
          equipment Big { capacity 900 kg }
          equipment Small { capacity 300 kg }
        }
        stage pack { time 1 h; equipment Narrow { capacity 500 kg }; equipment Wide }
        connect Big -> Narrow
        connect Small -> Narrow
        demand { Gel 600 kg }
    """)
    (network,) = networks(plant, "Gel")
    assert network.onward == {"Small": ("Narrow",), "Narrow": (None,)}


def test_a_part_filled_batch_is_as_large_as_its_narrowest_unit():
    plant = hfsdsl.loads("""
        products Gel
        stage mix { time 1 h; equipment Big { capacity 900 kg; fill 10%..100% } }
        stage pack { time 1 h; equipment Narrow { capacity 500.5 kg } }
        demand { Gel 600 kg }
    """)
    assert [largest_mass(plant, "Gel", way) for way in networks(plant, "Gel")] == [Fraction(500)]


def test_routes_are_never_listed():
    stages = (
        f"stage s{n} {{ time 1 min; equipment {', '.join(f'U{n}_{u}' for u in range(5))} }}"
        for n in range(20)
    )
    plant = hfsdsl.loads("\n".join(["products A", *stages, "demand { A 1 batch }"]))
    (network,) = networks(plant, "A")
    assert len(network.onward) == 100
