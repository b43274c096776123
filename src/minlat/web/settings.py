"""What the service's command line decides, and no request can."""

from dataclasses import dataclass, field

MB = 2**20


@dataclass(frozen=True)
class Limits:
    body: int = 32 * MB
    stops: int = 5_000
    seconds: int = 300  # of one search
    queue: int = 1_000  # requests that are being read, are waiting or are running


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    data: str | None = None
    routers: dict[str, str] = field(default_factory=dict)  # the options map and osrm of `read`
    scheduler: str | None = None
    workers: int | None = None
    hosts: tuple[str, ...] = ()  # further names that it may be reached by
    origins: tuple[str, ...] = ()  # of other sites whose pages may call it
    limits: Limits = Limits()
    public_url: str = ""  # at which phones reach it

    @property
    def names(self) -> tuple[str, ...]:
        """Its `hosts`, and that of its public address."""
        return (*self.hosts, *[self.public_url.rpartition("://")[2]] * bool(self.public_url))
