"""Construction on a real Dask scheduler, with worker processes on loopback."""

import socket

import psutil
import pytest

import hopcut
from hopcut.graph import cluster
from hopcut.modes.hub import batches
from oracle import deep_graph

GRAPH = deep_graph(0, 3000, 0.05, 2.2)


@pytest.mark.parametrize(
    ("mode", "hops"),
    [("hub", 2), ("three", 3), ("peel", 6), ("log", None), ("layered", 4), ("large", 16)],
)
def test_a_cluster_gives_the_result_of_threads(client, monkeypatch, mode, hops):
    expected = hopcut.construct(GRAPH, mode, hops, 3, threads=1).edges
    monkeypatch.setattr(batches, "EDGES_WORTH_SHARING", 0)
    monkeypatch.setattr(batches, "WORKERS_TO_SHARE_A_COMPONENT", 1)
    sent, scatter = [], client.scatter
    monkeypatch.setattr(client, "scatter", lambda *a, **k: sent.append(1) or scatter(*a, **k))
    shortcut = hopcut.construct(GRAPH, mode, hops, 3, cluster=client)
    assert sent and (shortcut.edges != expected).nnz == 0


def test_estimates_and_verification_by_address(client):
    address = client.scheduler.address
    assert (
        hopcut.estimate_sizes(GRAPH, 0.5, cluster=address).closure
        == hopcut.estimate_sizes(GRAPH, 0.5).closure
    )
    edges = hopcut.construct(GRAPH).edges
    assert hopcut.verify(GRAPH, edges, 2, cluster=address) and not hopcut.verify(
        GRAPH, edges, 1, cluster=address
    )


# Each case gets a new cluster, since on a busy machine a killed worker may not come back.
@pytest.mark.parametrize(("client", "victims"), [("a", 1), ("b", 2)], indirect=["client"])
@pytest.mark.thorough
def test_workers_killed_in_mid_build(client, monkeypatch, victims):
    graph = deep_graph(1, 30_000, 0.05, 1.2)
    client.wait_for_workers(2)
    pids, submit, calls = list(client.run(lambda: psutil.Process().pid).values()), client.submit, []

    def killing(*arguments, **settings):
        calls.append(1)
        if len(calls) == 25:
            for pid in pids[:victims]:
                psutil.Process(pid).kill()
        return submit(*arguments, **settings)

    monkeypatch.setattr(client, "submit", killing)
    edges = hopcut.construct(graph, "closure", cluster=client).edges
    assert len(calls) > 25 and (edges != hopcut.construct(graph, "closure").edges).nnz == 0


def test_a_worker_of_another_version(client, monkeypatch):
    monkeypatch.setattr(hopcut, "__version__", "99.0")
    with pytest.raises(hopcut.HopcutError, match="Install the same version"):
        hopcut.construct(GRAPH, cluster=client)


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as closed, pytest.raises(hopcut.HopcutError, match="No Dask scheduler"):
        closed.bind(("127.0.0.1", 0))
        hopcut.construct(GRAPH, cluster=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
