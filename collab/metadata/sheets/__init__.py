"""Reading sheets. `formats/sheet.py` makes records of their rows.

- `csv_and_excel` reads a file's rows as text, with `opendocument` for `.ods`.
- `columns` tells what each column holds, with the table of `exporters`.
- `unknown_columns` asks the user about the others.
- `rows` gives one row's values to a record, and `cells` splits a cell that holds several.
"""
