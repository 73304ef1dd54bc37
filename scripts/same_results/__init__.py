"""Whether the engine answers as it did at another commit: `python -m scripts.same_results COMMIT`."""
