from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out the browser and the tests marked slow.")
    parser.addoption("--retake-pictures", action="store_true", help="Have the tutorials' tests write their pictures.")


def pytest_ignore_collect(collection_path, config):
    return True if config.getoption("--quick") and collection_path.name == "browser" else None


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
