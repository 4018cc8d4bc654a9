"""Real Neo4j servers: with the jar, with it but no images, and without."""

import os

import pytest

from hopcut.store.storage import images
from servers import ContainerServer, Server


def _session_server(request, tmp_path_factory, jar):
    kind = ContainerServer if os.environ.get("HOPCUT_TEST_SERVER") == "container" else Server
    long_lived = request.config.getoption("markexpr") == "thorough"
    with kind(tmp_path_factory.mktemp("server"), jar=jar, long_lived=long_lived) as server:
        yield server


def _emptied(server, request):
    """Any change of schema makes Neo4j plan every statement again, which is most of a test's time.

    So the tests of a file that are marked `same_schema` leave their constraints to one another.
    """
    marked = request.node.get_closest_marker("same_schema")
    return server.emptied(keep_schema_for=request.path if marked else None)


@pytest.fixture(scope="session")
def jar_server(request, tmp_path_factory):
    yield from _session_server(request, tmp_path_factory, True)


@pytest.fixture(scope="session")
def plain_server(request, tmp_path_factory):
    yield from _session_server(request, tmp_path_factory, False)


@pytest.fixture(scope="session")
def no_image_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), True, f"{images.SETTING}=0") as server:
        yield server


@pytest.fixture
def no_image(no_image_server, request):
    """It has the jar, but no memory for images."""
    return _emptied(no_image_server, request)


@pytest.fixture(params=["jar", "no_image"])
def any_jar(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["jar", "no_image", "plain"])
def any_server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def jar(jar_server, request):
    return _emptied(jar_server, request)


@pytest.fixture
def plain(plain_server, request):
    return _emptied(plain_server, request)


@pytest.fixture(params=["jar", "plain"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def spare_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("a home with spaces"), jar=True) as server:
        yield server


@pytest.fixture
def spare_to_restart(spare_server):
    """The spare as the last test left it, for a test that begins by restarting it anyway."""
    return spare_server


@pytest.fixture
def spare(spare_server):
    """A local server that a test may stop, kill and configure."""
    if not spare_server.as_new():
        spare_server.restart()
    return spare_server.emptied()
