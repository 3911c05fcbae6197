"""Bringing records in, from addresses and files: for a new review, or for one that has begun."""
