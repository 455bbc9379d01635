"""The digest that ties a saved status and bound to their plant."""

import hfsdsl
from hfsdsl.reports.schedule_json.fingerprint import fingerprint

PLANT = """
products Gel, Soap
stage mixing {
  equipment M1 { capacity 100 kg; time 20 min + 0.1 min/kg }
}
demand { Gel 250 kg; Soap 2 batches }
"""


def test_a_plant_keeps_the_fingerprint_that_version_0_1_0_saved():
    assert fingerprint(hfsdsl.loads(PLANT)) == "51318cd0072cbde5"
