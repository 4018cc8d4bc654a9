"""Which plugin the server has, and what this client may ask of it.

The client and the plugin each know their own protocol and the oldest that they work with. A release
that adds a call raises its own number, so either side can be upgraded first.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import neo4j

import hopcut
from hopcut.errors import HopcutError
from hopcut.store.caching import Remembered

PROTOCOL, OLDEST_PROTOCOL = 3, 1
FIRST_RELEASE_WITH = {2: "0.2", 3: "0.3"}


class Jar(NamedTuple):
    version: str
    oldest_protocol: int
    protocol: int

    def require_usable(self) -> None:
        if self.oldest_protocol > PROTOCOL or self.protocol < OLDEST_PROTOCOL:
            older = "this package" if self.protocol > PROTOCOL else "the plugin"
            raise HopcutError(
                f"The server's hopcut plugin is version {self.version}, which cannot work with this"
                f" package's {hopcut.__version__}. Upgrade {older}."
            )


class PluginProtocol(ABC):
    """The part of a connection that knows the server's plugin."""

    @abstractmethod
    def read(self, query: str, /, **parameters: Any) -> list[neo4j.Record]: ...

    @Remembered
    def jar(self) -> Jar | None:
        """None if the server has no plugin, or its allow-list hides it."""
        query = "SHOW FUNCTIONS YIELD name WHERE name STARTS WITH 'hopcut.' RETURN name"
        names = {row[0] for row in self.read(query)}
        if "hopcut.version" not in names:
            return None
        protocols = (
            "hopcut.internal.protocol()" if "hopcut.internal.protocol" in names else "[1, 1]"
        )
        version, (oldest, own) = self.read(f"RETURN hopcut.version(), {protocols}")[0]
        return Jar(version, oldest, own)

    def forget_jar(self) -> None:
        """A restart can bring or take the plugin, and retries can hide the restart."""
        self.__dict__.pop("jar", None)

    @property
    def has_jar(self) -> bool:
        """It raises if there is one that this client cannot work with."""
        if (jar := self.jar) is not None:
            jar.require_usable()
        return jar is not None

    def jar_speaks(self, protocol: int) -> bool:
        """Whether there is a plugin with all that this protocol brought."""
        jar = self.jar
        return self.has_jar and jar is not None and jar.protocol >= protocol

    def jar_is_older_than(self, protocol: int) -> bool:
        return self.has_jar and not self.jar_speaks(protocol)

    def require_usable_jar(self) -> None:
        _ = self.has_jar

    def notice_upgrade(self, protocol: int = PROTOCOL) -> None:
        """An idle client sees nothing of the restart that brings a newer plugin."""
        if self.jar_is_older_than(protocol):
            self.forget_jar()

    def require_protocol(self, protocol: int, what: str) -> None:
        """Refuses an older plugin. Without any plugin, the client does the work."""
        self.notice_upgrade(protocol)
        if self.jar_is_older_than(protocol):
            raise HopcutError(
                f"{what} needs the hopcut plugin {FIRST_RELEASE_WITH[protocol]} or later, and the"
                " server has an older one. Run `hopcut plugin install` there, and restart Neo4j."
            )
