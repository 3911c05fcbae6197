"""The `collab` command: parse arguments, call one function, print."""
