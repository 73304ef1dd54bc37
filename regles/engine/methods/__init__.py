"""The ways of judging a train. Each is a package with its schema, its judge, and its `Method`, which others ask."""
