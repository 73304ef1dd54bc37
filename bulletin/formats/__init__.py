"""Reading and writing files: spreadsheets, wagon lists, TAF TSI, JSON Lines and PDF. No Django."""
