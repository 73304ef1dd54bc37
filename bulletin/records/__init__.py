"""Editing a row that has a code and a history, by page or by REST, so that nobody overwrites anybody."""
