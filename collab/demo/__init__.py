"""Collab with nothing to set up: a served review of invented records, and a review that plays itself."""
