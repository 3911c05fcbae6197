"""The Co4 review protocol, with no I/O.

A review is an event log. `decide` turns a command into the events that follow from it, or refuses it.
`evolve` folds one event into the state, and is the only thing that changes state, live and on replay.
Events hold outcomes, so an old log replays the same after the rules change. The rules are in `rules/`.
"""
