"""What really flew: an operator reports it, and the administrator corrects it."""
