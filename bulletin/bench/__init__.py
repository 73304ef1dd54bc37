"""The brake engineer's bench."""
