"""One module for each part of the HTTP interface. Each has a `routes`, and is found by `app.py`."""
