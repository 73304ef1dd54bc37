"""The yard as it physically is. Written from the rules alone: it imports nothing from the product."""
