"""Plans written out in minutes, as a schedule file from elsewhere would give them."""

import hfsdsl


def step(unit, start, end, release=None, crew="", setup=None, duties=None):
    """A duty is a name, a start and an end, and may have a share."""
    entry = {
        "unit": unit,
        "start": start,
        "end": end,
        "release": end if release is None else release,
    }
    entry["crew"] = crew.split() or list(dict.fromkeys(duty[0] for duty in duties or ()))
    if duties:
        keys = ("operator", "start", "end", "share")
        entry["duties"] = [dict(zip(keys, duty, strict=False)) for duty in duties]
    return entry | {"setup": setup and {"start": setup[0], "end": setup[1]}}


def batch(order, *steps, **fields):
    return {"order": order, "product": order.partition("@")[0], "steps": steps, **fields}


def broken(text, *batches, now=None):
    """The rules that these batches break."""
    plant = hfsdsl.loads(text)

    def whole(number, entry):
        steps = [{"stage": plant.units[each["unit"]].stage, **each} for each in entry["steps"]]
        return {"name": f"{entry['order']}/{number}", **entry, "steps": steps}

    plan = {"format": "hfsdsl-schedule/1", "batches": list(map(whole, range(1, 99), batches))}
    return {violation.rule for violation in hfsdsl.verify(plant, plan, now)}
