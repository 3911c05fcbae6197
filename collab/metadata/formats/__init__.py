"""One module for each format: how it is read into a record, and written from one."""
