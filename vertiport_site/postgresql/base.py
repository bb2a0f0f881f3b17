"""Django's PostgreSQL backend, made to give up on a server that has gone silent.

A frozen server cannot enforce its own `statement_timeout`, and its kernel still answers TCP keep-alives.
So the client has to keep the time.
"""

import time
from types import SimpleNamespace
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg.errors import ConnectionTimeout, _WaitTimeout

CHECK_SECONDS = 5
"""For the check of a kept connection, which waits for no lock."""
REFUSE_SECONDS = 2


class Connection(psycopg.Connection[Any]):
    patience: float | None = None

    def wait(self, gen: Any, *args: Any, timeout: float | None = None, **kwargs: Any) -> Any:
        """Every statement, commit and rollback passes through here."""
        if timeout is not None:
            return super().wait(gen, *args, timeout=timeout, **kwargs)  # type: ignore[misc]
        try:
            return super().wait(gen, *args, timeout=self.patience, **kwargs)  # type: ignore[misc]
        except _WaitTimeout:
            self.close()  # which rolls its transaction back, unless the commit was already on its way
            raise psycopg.OperationalError(f"The database gave no answer in {self.patience} s.") from None


class DatabaseWrapper(base.DatabaseWrapper):
    Database = SimpleNamespace(**vars(psycopg) | {"connect": Connection.connect})  # type: ignore[assignment]
    migrating = False
    refused_until = 0.0
    """Shared by the threads of a process, so that queued requests do not each wait their turn to time out."""

    def get_new_connection(self, conn_params: dict[str, Any]) -> Connection:
        if time.monotonic() < DatabaseWrapper.refused_until:
            raise psycopg.OperationalError("The database gave no answer a moment ago.")
        try:
            connection = super().get_new_connection(conn_params)
        except ConnectionTimeout:
            DatabaseWrapper.refused_until = time.monotonic() + REFUSE_SECONDS
            raise
        connection.patience = None if self.migrating else self.settings_dict["ANSWER_TIMEOUT"] or None
        return connection

    def is_usable(self) -> bool:
        if self.connection is None:
            return False
        usual = self.connection.patience
        self.connection.patience = usual and min(usual, CHECK_SECONDS)
        try:
            return super().is_usable()
        finally:
            self.connection.patience = usual

    def prepare_database(self) -> None:
        """`migrate` calls this first. A migration may rightly take long over one statement."""
        super().prepare_database()
        self.migrating = True
        if self.connection:
            self.connection.patience = None
