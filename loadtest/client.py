"""A keep-alive HTTP client. Like many, it sends all of a body before it reads anything."""

import http.client
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import urlsplit


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self) -> Any:
        return json.loads(self.body)

    def report(self) -> Any:
        return json.loads(self.headers["Tessera-Metrics"])


class Client:
    def __init__(self, url: str) -> None:
        place = urlsplit(url)
        kind = (
            http.client.HTTPSConnection if place.scheme == "https" else http.client.HTTPConnection
        )
        self.connection = kind(place.netloc, timeout=200)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.connection.close()

    def get(self, target: str, headers: Mapping[str, str] | None = None) -> Reply:
        return self.request("GET", target, None, headers)

    def post(
        self, target: str, body: bytes | Iterable[bytes], headers: Mapping[str, str] | None = None
    ) -> Reply:
        """A body that isn't `bytes` goes in chunks."""
        return self.request("POST", target, body, headers)

    def request(
        self,
        method: str,
        target: str,
        body: bytes | Iterable[bytes] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Reply:
        try:
            self.connection.request(method, target, body, headers or {})
            response = self.connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        except (OSError, http.client.HTTPException):
            self.connection.close()  # so that the next request starts afresh
            raise
