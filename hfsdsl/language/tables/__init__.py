"""Orders, stock and setup times from CSV files and workbooks, as people and ERP systems save them.

A file becomes a `Grid` of text in `formats/`. `header/` finds the sheet, the header and the role of
each column, and `cells/` reads numbers, dates, units and names. All their words are data, in
`vocabulary/`. `Table` and `Amounts` join these for any kind of table. Only `orders/`, `stock`
and `changeovers` know what the rows mean: start reading at `orders/reader.py`.
"""
