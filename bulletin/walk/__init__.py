"""Walking a train on a phone, with or without a network."""
