"""Explanations for operators, and studies and fairness for regulators."""
