"""What the map plays."""

__all__ = ["one_round", "whole_day"]
