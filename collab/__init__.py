"""Collab: agree on a classification of a repository's records."""
