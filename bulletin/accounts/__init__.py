"""Who may do what: roles, yards and tokens."""
