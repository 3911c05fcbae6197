"""What is made of a release, and what goes out to other systems.

- `editions` is a release as members or the public see it, with its cache.
- `derived_files` lists the downloads and makes them. `replay` reads the log as it stood at the release.
- `preparation` makes the slowest of them before anyone asks.
- `release_vocabularies` offers public releases as authorities.
- `deposit_job` sends a record to other repositories, and `write_back_job` a release to DSpace. Their
  passwords wait in `held_passwords`.
"""
