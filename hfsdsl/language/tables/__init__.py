"""Orders, stock, setup times and actuals from CSV files and workbooks, as people save them.

A file becomes a `Grid` of text in `formats/`. `header/` finds the sheet, the header and the role of
each column, and `cells/` reads numbers, dates, units and names. All their words are data, in
`vocabulary/`. `Table` and `Amounts` join these for any kind of table. Only `orders/`, `stock`,
`changeovers` and `progress` know what the rows mean: start reading at `orders/reader.py`.
"""
