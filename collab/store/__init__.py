"""Everything that outlives the process, in one SQL database."""
