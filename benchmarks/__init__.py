"""Speed, measured. Each module with a `measure()` is one benchmark; docs/performance.md has the figures."""
