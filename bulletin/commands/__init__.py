"""One module for each command. Its docstring is the help; it has `configure(parser)` and `run(options) -> int`.

The packages here are no commands: they hold what commands use.
"""
