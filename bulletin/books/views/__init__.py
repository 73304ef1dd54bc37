"""The pages: `reading` for any book, `drafting`, `impact` and `proving` for a draft."""
