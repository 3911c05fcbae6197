"""The server: accounts, routes, the live hub and background jobs."""
