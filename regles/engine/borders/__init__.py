"""A train that crosses borders is judged leg by leg, each under its own book.

`networks` says where the borders are, `handles` how the train is set for them, and `whole` joins the legs' results.
"""

from regles.engine.borders.whole import assess_across_borders as assess_across_borders
