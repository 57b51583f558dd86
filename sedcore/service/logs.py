"""One line for each event, on standard error, where a service manager collects it."""

import logging


def start_logging() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("sedcore").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
