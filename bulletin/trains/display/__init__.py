"""A judged train, shaped for templates."""
