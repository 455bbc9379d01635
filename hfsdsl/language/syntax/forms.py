"""What messages show of the language: an example of each statement, and words people try."""

from hfsdsl.language.syntax.grammar import Place

LOCAL_DATE = r"\d{1,2}([/.-])\d{1,2}\1\d{2,4}|\d{4}([/.])\d{1,2}\2\d{1,2}"
DATE_FORM = "write the year first, as in 2026-04-03 for 3 April"

WHERE = {
    Place.PLANT: "outside all blocks",
    Place.STAGE: "in a `stage` block",
    Place.EQUIPMENT: "in an `equipment` block",
    Place.SHIFT: "in a `shift` block",
    Place.CALENDAR: "in a `calendar` block",
    Place.OPERATORS: "in an `operators` block",
    Place.DEMAND: "in a `demand` block",
    Place.RECIPE: "in a `recipe` block",
    Place.STOCK: "in a `stock` block",
    Place.TABLE: "among a table's columns",
}

# By first word or, where statements begin with a name, by place.
EXAMPLES: dict[str | Place, str] = {
    "plant": 'plant "Hair cosmetics line"',
    "include": 'include "line.plant"',
    "let": "let cleaning = 30 min",
    "products": 'products Shampoo, "Mask 250 ml"',
    "family": "family Creams = Mask, Conditioner",
    "stage": "stage mixing { equipment R1 { time 2 h } }",
    "connect": "connect R1, R2 -> P1, P2",
    "operators": "operators packers 16",
    "shift": "shift day Mon-Fri 08:00-17:00",
    "closed": "closed 2026-12-24..2026-12-26, 2027-01-01",
    "calendar": "calendar office { shift desk Mon-Fri 08:00-17:00 }",
    "timezone": 'timezone "Europe/Berlin"',
    "off": "off Ana, Bo 2026-03-04..2026-03-05",
    "pin": 'pin "SO-17" on R1 at 2026-03-03 10:00',
    "start": "start 2026-03-02 08:00",
    "demand": "demand 2026-03-02 { Shampoo 7000 kg }",
    "minimize": "minimize tardiness then makespan",
    "require": "require max(end[packing]) <= 8 h",
    "equipment": "equipment R1, R2 { time 2 h }",
    "hold": "hold until next ends",
    "skip": "skip Shampoo, Mask",
    "wait": "wait at least 4 h for Mask",
    "within": "within shift",
    "time": "time 20 min + 0.03 min/kg for Shampoo",
    "accepts": "accepts Shampoo, Mask",
    "capacity": "capacity 4000 kg",
    "fill": "fill 40%..100%",
    "crew": "crew 4..6 of packers",
    "setup": "setup 45 min from Mask to Shampoo",
    "repeat": "repeat setup 10%",
    "available": "available from 2026-03-02 10:00",
    "down": "down 2026-03-03 10:00..2026-03-03 14:00",
    "pause": "pause 2026-03-03 10:00..2026-03-03 14:00",
    "works": "works early, late",
    "unattended": "unattended",
    "last": "last Shampoo",
    "break": "break 12:00-12:30",
    "materials": "materials Dye, Tins",
    "density": "density 1.03 kg/L for Milk",
    "piece": "piece 250 g for Cups",
    "yield": "yield 96% for Red",
    "recipe": "recipe Red { Base 95%; Dye 10 kg }",
    "stock": "stock { Dye 50 kg }",
    "share": "share batches for Red",
    "tools": "tools moulds 2",
    "needs": "needs 1 of moulds until stripping",
    "transfer": "transfer 20 min",
    "overlap": "overlap after 25%",
    "rate": "rate 600 L/h",
    "minimum": "minimum 200 kg",
    "loads": "loads of 300 kg",
    "clean": "clean 2 h every 20 h",
    Place.RECIPE: "Base 95%; Tins 400 pcs at filling",
    Place.STOCK: "Dye 50 kg from 2026-03-03; Base at most 3 t; Base keeps 3 days",
    Place.OPERATORS: "Ana, Bo from 10:00 until 18:00",
    Place.DEMAND: 'Shampoo 3.5 t as "SO-17" due 2026-03-03 12:00',
    Place.TABLE: 'due "Promised for"',
}

# Outside all blocks, these rules name their units.
TOP_LEVEL_EXAMPLES = {
    word: f"{word} R1, R2 2026-03-03 10:00..2026-03-03 14:00" for word in ("down", "pause")
}

OTHER_WORDS = {
    **dict.fromkeys(("machine", "unit", "reactor", "tank", "line"), "equipment"),
    **dict.fromkeys(("duration", "takes"), "time"),
    **dict.fromkeys(("changeover", "cleaning"), "setup"),
    **dict.fromkeys(("order", "orders"), "demand"),
    **dict.fromkeys(("maximize", "maximise", "objective"), "minimize"),
    **dict.fromkeys(("ingredients", "bom", "formula"), "recipe"),
    **dict.fromkeys(("inventory", "store", "storage"), "stock"),
    **dict.fromkeys(("speed", "throughput"), "rate"),
    **dict.fromkeys(("wash", "cip"), "clean"),
    "import": "include",
    "constraint": "require",
    "holiday": "closed",
    "overtime": "shift",
    "zone": "timezone",
    **dict.fromkeys(("absent", "sick", "vacation"), "off"),
}
