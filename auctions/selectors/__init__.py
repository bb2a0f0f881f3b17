"""Reads. Every read of a bid or a charge takes the viewer."""
