"""Explanations for operators, and studies, fairness and trends for regulators."""
