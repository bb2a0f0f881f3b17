from django.db import models


class Heartbeat(models.Model):
    """When a kind of process was last seen alive."""

    process = models.CharField(max_length=32, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.process
