"""Each module here has a Typer `app`, and imports what is heavy inside its functions so help is instant."""
