"""The pages of the yard."""
