"""The calculations that methods share: a ratio against a braked weight, for the forfait, for arrêt and for dérive."""
