"""The rules on how a train is made up. Each is one function, with the rule in a sentence above its code.

A rule takes the train and the book's figure for it, and yields a `Breach` for each fault. It changes nothing.
`general` applies those that hold in every book, `composition` those that a book switches on for all its trains,
and each method those that its own part of the book states. `speed` differs: it gives a speed, and reports why.
"""
