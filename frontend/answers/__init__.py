"""The questions across weeks, for overseers, and three of them for operators."""
