"""What the map plays."""

__all__ = ["legs", "live", "liveries", "one_round", "traffic", "whole_day"]
