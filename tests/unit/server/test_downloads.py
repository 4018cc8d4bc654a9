"""Downloads from a mirror of the test's own."""

import hashlib
import http.server
import os
import threading
import zipfile
from functools import partial

import pytest

import hopcut
from hopcut.server import downloads

POM = "<project><groupId>org.x</groupId><artifactId>lib</artifactId><version>1</version></project>"


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    folder = tmp_path / "a mirror" / "org" / "x" / "lib" / "1"
    folder.mkdir(parents=True)
    (folder / "lib-1.pom").write_text(POM)
    with zipfile.ZipFile(folder / "lib-1.jar", "w") as jar:
        jar.writestr("A.class", "code")
    content = (folder / "lib-1.jar").read_bytes()
    (folder / "lib-1.jar.sha1").write_text(hashlib.sha1(content).hexdigest())
    monkeypatch.setenv("HOPCUT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("HOPCUT_MAVEN_REPOSITORY", (tmp_path / "a mirror").as_uri())
    monkeypatch.setattr(downloads, "PAUSES_SECONDS", (0, 0))
    return content


def fetched():
    [jar] = downloads.fetch("org.x:lib:1").glob("*.jar")
    return jar


@pytest.fixture
def faults(mirror, tmp_path, monkeypatch):
    """By the ending of a file's name, what its next requests get: a status or other bytes."""
    planned = {}

    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            if not (waiting := planned.get(self.path.rpartition(".")[2])):
                return super().do_GET()
            fault = waiting.pop()
            self.send_response(fault if isinstance(fault, int) else 200)
            self.end_headers()
            self.wfile.write(b"" if isinstance(fault, int) else fault)

    handler = partial(Handler, directory=tmp_path / "a mirror")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("HOPCUT_MAVEN_REPOSITORY", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield planned
        server.shutdown()


def test_a_folder_is_a_mirror_and_others_may_share_the_cache(mirror):
    before = os.umask(0o022)
    try:
        jar = fetched()
    finally:
        os.umask(before)
    assert jar.read_bytes() == mirror and jar.parent.stat().st_mode & 0o777 == 0o755


@pytest.mark.parametrize("versions", ["[1,2)", "[1]", "[1,)"])
def test_a_dependency_on_a_range_of_versions_takes_the_lowest(mirror, tmp_path, versions):
    folder = tmp_path / "a mirror" / "org" / "x" / "app" / "1"
    folder.mkdir(parents=True)
    needs = f"<groupId>org.x</groupId><artifactId>lib</artifactId><version>{versions}</version>"
    listed = f"<dependencies><dependency>{needs}</dependency></dependencies></project>"
    (folder / "app-1.pom").write_text(POM.replace("lib", "app").replace("</project>", listed))
    (folder / "app-1.jar").write_bytes(mirror)
    names = {jar.name for jar in downloads.fetch("org.x:app:1").glob("*.jar")}
    assert names == {"x-app-1.jar", "x-lib-1.jar"}


@pytest.mark.parametrize("with_checksums", [True, False])
def test_a_damaged_cache_heals(mirror, with_checksums):
    jar = fetched()
    if not with_checksums:
        jar.with_name(downloads.CHECKSUMS).unlink()
    jar.write_bytes(mirror.replace(b"code", b"c0de"))
    assert fetched().read_bytes() == mirror


def test_passing_faults_are_retried(mirror, faults):
    faults.update(pom=[b"<html>Busy</html>"], jar=[mirror[:-5]], sha1=[503])
    assert fetched().read_bytes() == mirror and not any(faults.values())


def test_a_checksum_that_cannot_be_had_is_not_skipped(mirror, faults):
    faults["sha1"] = [503] * 50
    with pytest.raises(hopcut.HopcutError, match="503"):
        fetched()
    faults.clear()
    assert fetched().read_bytes() == mirror


def test_a_failed_download_leaves_nothing_and_can_be_repeated(mirror, faults):
    faults["jar"] = [404]
    with pytest.raises(hopcut.HopcutError, match="HTTP 404"):
        fetched()
    faults["sha1"] = [b"0" * 40] * 3
    with pytest.raises(hopcut.HopcutError, match="wrong checksum"):
        fetched()
    faults["sha1"] = [404]
    assert fetched().read_bytes() == mirror


def test_a_cache_that_cannot_be_written_is_not_blamed_on_the_network(mirror, tmp_path):
    (tmp_path / "cache").write_text("")
    with pytest.raises(hopcut.HopcutError, match="Set HOPCUT_CACHE"):
        fetched()
