from concurrent.futures import ThreadPoolExecutor

from kombu import Connection

from vertiport_site.broker import Transport


def test_each_message_reaches_one_reader_whole_while_others_are_written(tmp_path):
    options = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(tmp_path))

    def exchange(numbers):
        with Connection(transport=Transport, transport_options=options) as connection:
            queue, received = connection.SimpleQueue("jobs", no_ack=True), []
            for number in numbers:
                connection.Producer().publish(number, routing_key="jobs")  # as Celery sends
                received.append(queue.get(timeout=30).payload)
            return received

    with ThreadPoolExecutor(4) as pool:
        shares = list(pool.map(exchange, (range(start, 100, 4) for start in range(4))))
    assert sorted(number for share in shares for number in share) == list(range(100))
    assert not list(tmp_path.glob("*.msg"))
