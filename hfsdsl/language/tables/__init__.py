"""Orders and setup times from CSV files and workbooks, as people save them."""
