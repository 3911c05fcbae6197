"""One live review: its writer, its subscribers, its records and its translations."""
