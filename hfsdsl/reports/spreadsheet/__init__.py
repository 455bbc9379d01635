"""The plan as CSV and xlsx.

`steps` makes the CSV file and `workbook` the workbook, from the sheets of `summary`, `work` and
`materials`. `writers` turns rows into files.
"""
