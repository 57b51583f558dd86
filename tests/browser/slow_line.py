"""A slow connection, on which a test decides when the server's replies arrive."""

from contextlib import contextmanager

from support import wait_for


def is_holding(screen, held):
    screen.page.evaluate("0")  # lets Playwright deliver requests
    return bool(held)


@contextmanager
def replies_held(screen):
    """Everything done inside is done before the server has answered any of it."""
    held = []
    holding = [True]

    def hold(route):
        held.append(route) if holding else route.fallback()

    screen.page.route("**/_dash-update-component*", hold)
    try:
        yield held
        wait_for(lambda: is_holding(screen, held), seconds=30)
    finally:
        holding.clear()
        for route in held:
            route.fallback()
