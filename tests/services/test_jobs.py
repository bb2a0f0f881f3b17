"""Sending to a broker that takes connections and never answers, as a frozen Redis does."""

import socket

from celery import Celery

from auctions.services import jobs


def test_a_silent_broker_is_waited_for_once_and_not_for_each_job(
    db, django_capture_on_commit_callbacks, monkeypatch, caplog
):
    def queue(count):
        with django_capture_on_commit_callbacks(execute=True):
            for number in range(count):
                jobs.queue("auctions.run_study", number)

    monkeypatch.setattr(jobs, "SEND_SECONDS", 0.05)
    monkeypatch.setattr(jobs, "_overdue", [])
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(30)
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        app = Celery(broker=url, broker_transport_options={"socket_timeout": 20}, set_as_current=False)
        monkeypatch.setattr(jobs, "current_app", app)
        queue(5)
        with silent.accept()[0]:
            (sender,) = jobs._overdue
            assert sender.is_alive()
            silent.close()
    sender.join()
    assert caplog.text.count("The broker is down") == 1

    monkeypatch.setattr(jobs, "SEND_SECONDS", 30)
    monkeypatch.setattr(jobs, "current_app", Celery(broker="memory://", set_as_current=False))
    queue(2)
    with jobs.current_app.connection() as broker:
        assert broker.default_channel.queue_purge("celery") == 2
