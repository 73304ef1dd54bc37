#!/usr/bin/env python3
"""The same commands as `bulletin`, and Django's own."""

from bulletin.cli import main

if __name__ == "__main__":
    main()
