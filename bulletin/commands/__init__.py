"""One module for each command. Its docstring is the help; it has `configure(parser)` and `run(options) -> int`.

That docstring is translated. Mark the other help with `gettext`, from `terminal.parsing`.
The packages here are no commands: they hold what commands use.
"""
