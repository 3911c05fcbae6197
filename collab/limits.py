"""The stated limits of an ontology of records. Each is well above real use."""

MAX_RECORDS = 1_000_000
MAX_CLUSTERS = 100_000
MAX_LEVEL = 50
MAX_FILE_BYTES = 4 * 2**30
