"""The rules of Co4, one module for each. They add events to a `Decision`, or refuse."""
