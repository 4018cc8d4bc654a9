"""Runs the examples on a page of the docs against a server."""

import doctest
import json
import os
import re
import shlex
import signal
import subprocess

from paths import ROOT, blocks
from servers import VERSION, eventually


class Reader:
    """Follows a page from top to bottom, in a folder of its own.

    A `pycon` block is a doctest. A Cypher block may end in a comment that lists its rows. In a
    `console` block, what follows a command is its output, in which three dots stand for any text.
    """

    def __init__(self, server, folder):
        self.server, self.folder = server, folder
        self.names, self.mistakes, self.checked, self.worker = {}, [], 0, None
        (folder / "docs").symlink_to(ROOT / "docs")

    def follow(self, page):
        try:
            for language, text in blocks(page):
                if language in ("pycon", "cypher", "console"):
                    getattr(self, language)(text)
        finally:
            if self.worker:
                self.worker.kill()
        assert self.checked and not self.mistakes, "\n".join(self.mistakes)

    def pycon(self, text):
        test = doctest.DocTestParser().get_doctest(text, self.names, "example", "page", 0)
        _, tried = doctest.DocTestRunner().run(test, out=self.mistakes.append, clear_globs=False)
        self.names, self.checked = test.globs, self.checked + tried

    def cypher(self, text):
        writes = re.search(r"CREATE|DELETE|DROP|hopcut\.build", text)
        for version in [5] if VERSION.startswith("5.") or writes else [5, 25]:
            rows = [list(row) for row in self.server.run(f"CYPHER {version} {text}")]
            _, stated, expected = text.partition("// rows:")
            self.checked += bool(stated)
            if stated and rows != json.loads(f"[{expected.replace('//', '')}]"):
                self.mistakes.append(f"{text}gave {json.dumps(rows)}")

    def console(self, text):
        for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE):
            printed = self.run(command)
            self.checked += 1
            # Times differ from run to run.
            expected = re.sub(r"\d+\.\d s\b", "... s", expected).replace("...\n", "...")
            if not doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS):
                self.mistakes.append(f"$ {command}\nprinted\n{printed}")

    def run(self, command):
        if command == "neo4j restart":
            # The local server puts the plugin on its class path as Neo4j's launcher does.
            assert list((self.folder / "plugins").glob("hopcut-*.jar"))
            self.server.restart(jar=True)
        elif command == "hopcut watch &":
            self.worker = self.server.spawn("watch", stderr=subprocess.DEVNULL)
        elif command == "kill %1":
            self.worker.send_signal(signal.SIGTERM)
            assert self.worker.wait() == 0
        elif waiting := re.fullmatch(r"until (.*); do sleep 1; done", command):
            eventually(lambda: all(s.state == "fresh" for s in self.server.db.list()), 120)
            return self.run(waiting[1])
        elif command.startswith("hopcut "):
            (self.folder / "plugins").mkdir(exist_ok=True)
            arguments = shlex.split(command.replace("$NEO4J_HOME", os.curdir))[1:]
            return self.server.cli(*arguments, cwd=self.folder).stdout
        else:
            return subprocess.check_output(command, shell=True, cwd=self.folder, text=True)
        return ""
