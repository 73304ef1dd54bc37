"""What runs in a browser, under Pyodide. No Django: `bulletin.walk.bundle` says what else goes with it."""
