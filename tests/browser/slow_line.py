"""A slow connection, on which a test decides when the server's replies arrive."""

from contextlib import contextmanager


@contextmanager
def replies_held(screen):
    """Everything done inside is done before the server has answered any of it."""
    held, holding = [], [True]

    def hold(route):
        held.append(route) if holding else route.fallback()

    screen.page.route("**/_dash-update-component", hold)
    try:
        yield held
    finally:
        holding.clear()
        for route in held:
            route.fallback()
