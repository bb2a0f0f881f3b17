"""The tuned engine: the same network, contracted, on highspy directly. See docs/performance.md."""
