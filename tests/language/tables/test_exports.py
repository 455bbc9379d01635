"""The same two orders, under the headings of ERP systems and of sheets kept by hand."""

import random
import re

import pytest

from hfsdsl.plant.source import PlantError
from tests.language.tables.helpers import due_days, from_csv, masses, said, warned

EXPORTS = {
    "SAP VA05": """
Document Date,Sales Document Type,Sales Document,Item,Sold-To Party,Customer Reference,Material,\
Description,Order Quantity (Item),Sales Unit,Confirmed Quantity,Net Weight,Unit,Net Value,\
Delivery Date,Created On,Time
02/20/2026,OR,71,10,100,PO-9,000000000000000555,Gel,2,TO,1,2100,KG,"1,999.00",03/13/2026,02/20/2026,09:10
02/21/2026,OR,72,10,101,PO-8,000000000000000556,Gel,500,KG,0,510,KG,400.00,03/16/2026,02/21/2026,09:15
""",
    "SAP VA05, German": """
Belegdatum;Verkaufsbeleg;Position;Auftraggeber;Material;Bezeichnung;Auftragsmenge;ME;\
Bestätigte Menge;ME;Nettowert;Währung;Lieferdatum
20.02.2026;71;10;100;G-1;Gel;2,000;TO;1,000;TO;1.999,00;EUR;13.03.2026
21.02.2026;72;10;101;G-1;Gel;0,500;TO;0,000;TO;400,00;EUR;16.03.2026
;;;;;;2,500;TO;1,000;TO;2.399,00;EUR;
""",
    "SAP COOIS": """
Order,Material Number,Material description,Order Type,Plant,Order quantity (GMEIN),\
Delivered quantity (GMEIN),Unit of measure (=GMEIN),Basic start date,Basic finish date,Batch
71,555,Gel,PI01,1000,2000,0,KG,2026-03-10,2026-03-13,B1
72,555,Gel,PI01,1000,500,0,KG,2026-03-11,2026-03-16,B2
""",
    "SAP COOIS, printed in German": """
23.02.2026        Dynamische Listenausgabe        1
-------------------------------------------------------------------
| |Auftrag|Material|Sollmenge|   |Eckstarttermin|Eckendtermin|Charge|
|-----------------------------------------------------------------|
| |71     |Gel     |2.000,000|KG |10.03.2026    |13.03.2026  |B1    |
|*|       |Gel     |2.000,000|KG |              |            |      |
| |72     |Gel     |  500,000|KG |11.03.2026    |16.03.2026  |B2    |
|**|      |        |2.500,000|KG |              |            |      |
-------------------------------------------------------------------
""",
    "Odoo sales": """
Order Reference,Order Date,Customer,Delivery Date,Total,Order Lines/Product,\
Order Lines/Description,Order Lines/Quantity,Order Lines/Unit of Measure,Order Lines/Unit Price
71,2026-02-20 09:10:11,Hill,2026-03-13 00:00:00,9.5,[G-1] Gel,A gel,2.0,t,4.75
72,2026-02-21 09:10:11,Dale,2026-03-16 00:00:00,9.5,[G-1] Gel,A gel,500.0,kg,0.02
""",
    "Odoo fields": """
id,commitment_date,order_line/product_id,order_line/product_uom_qty,order_line/product_uom
71,2026-03-13,[G-1] Gel,2,t
72,2026-03-16,[G-1] Gel,500,kg
""",
    "Odoo, French": """
Référence de la commande;Date de la commande;Date de livraison;Lignes de la commande/Produit;\
Lignes de la commande/Quantité;Lignes de la commande/Unité de mesure
71;20/02/2026;13/03/2026;[G-1] Gel;2;t
72;21/02/2026;16/03/2026;[G-1] Gel;500;kg
""",
    "Business Central": """
Document Type,Document No.,Sell-to Customer No.,Type,No.,Description,Location Code,Quantity,\
Reserved Qty. (Base),Unit of Measure Code,Line Amount Excl. VAT,Net Weight,Shipment Date,\
Outstanding Quantity
Order,71,100,Item,555,Gel,MAIN,2,0,T,900,1000,3/13/2026,2
Order,72,101,Item,555,Gel,MAIN,500,0,KG,300,1,3/16/2026,500
""",
    "NetSuite": """
Internal ID,Date,Document Number,Name,Item,Quantity,Units,Item Rate,Amount,Ship Date,Status
9001,2/20/2026,71,Hill,Hair : Gel,2,MT,450,900.00,3/13/2026,Pending Fulfillment
9002,2/21/2026,72,Total,Hair : Gel,500,Kgs,0.6,300.00,3/16/2026,Pending Fulfillment
""",
    "ERPNext": """
ID,Customer,Date,Delivery Date,Item Code (Items),Item Name (Items),Delivery Date (Items),\
Quantity (Items),Stock UOM (Items),UOM (Items),Amount (Items),Total Weight (Items)
71,Hill,20-02-2026,20-03-2026,G-1,Gel,13-03-2026,2,Kg,Tonne,900,2100
72,Dale,21-02-2026,20-03-2026,G-1,Gel,16-03-2026,500,Kg,Kg,300,510
""",
    "English": """
Sales order #,Customer,Order date,Item,Ordered kg,Needed by,Notes
71,Hill,20 Feb 2026,Gel,2000,13 Mar 2026,total rush
72,Dale,21 Feb 2026,Gel,500,16 Mar 2026,
""",
    "German": """
Auftrags-Nr.;Kunde;Artikel;Menge in t;Liefertermin
71;Berg;Gel;2;13. März 2026
72;Tal;Gel;0,5;16. März 2026
Summe;;;2,5;
""",
    "French": """
N° de commande;Client;Désignation;Qté (kg);Date d’échéance
71;Mont;Gel;2 000;13 mars 2026
72;Val;Gel;500;16 mars 2026
Sous-total;;Gel;2 500;
""",
    "Spanish": """
Nº Pedido;Fecha de pedido;Artículo;Cant.;Unidad;Fecha entrega
71;20/02/2026;Gel;2;Tn;13 de marzo de 2026
72;21/02/2026;Gel;500;kilos;16 de marzo de 2026
""",
    "Portuguese": """
Nº do pedido;Cliente;Produto;Qtde (ton);Prazo de entrega
71;Monte;Gel;2;13/mar/2026
72;Vale;Gel;0,5;16/mar/2026
Total geral;;;2,5;
""",
    "units in a second row": """
Order,Product,Quantity,Due
,,t,
71,Gel,2,2026-03-13
72,Gel,0.5,2026-03-16
""",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_as_it_is(name):
    plant = from_csv(EXPORTS[name])
    found = [(order.name, order.product, order.block.day) for order in plant.orders]
    assert found == [("71", "Gel", 2), ("72", "Gel", 2)]
    assert (masses(plant), due_days(plant), warned(plant)) == ([2000, 500], [13, 16], [])


def test_one_line_says_which_column_became_what():
    assert said(from_csv(EXPORTS["NetSuite"]), "columns") == (
        "reading 'Document Number' as order, 'Item' as product, 'Quantity' as quantity, "
        "'Units' as unit, 'Ship Date' as due"
    )


@pytest.mark.parametrize("seed", range(3))
def test_cells_from_the_wrong_place_never_cause_a_crash(seed):
    rng = random.Random(seed)
    spare = re.split(r"[,;|\n]", "".join(EXPORTS.values()))
    for _ in range(60):
        pieces = re.split(r"([,;|\n])", rng.choice(list(EXPORTS.values())))
        for at in rng.sample(range(0, len(pieces), 2), 3):
            pieces[at] = rng.choice(spare)
        try:
            assert all(
                order.product in ("Gel", "1001") for order in from_csv("".join(pieces)).orders
            )
        except PlantError as error:
            assert error.diagnostics[0].span.file == "orders.csv"
