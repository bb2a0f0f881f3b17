"""What the map plays."""

__all__ = ["liveries", "one_round", "traffic", "whole_day"]
