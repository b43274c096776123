"""Take in a request's body, within the limits."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from python_multipart.multipart import parse_options_header
from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from minlat.errors import InputError
from minlat.io.text import Upload
from minlat.web import orders
from minlat.web.folder import UPLOADS
from minlat.web.orders import Kind, Order
from minlat.web.refusals import FULL, Gate, Refusal
from minlat.web.settings import MB, Limits

BODIES_HELD = 8  # of the largest size, by all requests together
SILENCE = 30  # seconds in the middle of a body
MOST_FILES, MOST_FIELDS = 10, 1_000
_CHUNK = 2**16


class Intake:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._held = Gate(BODIES_HELD * limits.body, "the service is holding as many uploads as it can.")

    @asynccontextmanager
    async def body(self, request: Request, most: int | None = None) -> AsyncIterator[bytes]:
        chunks, size = list[bytes](), 0
        try:
            async for chunk in _chunks(request, most or self._limits.body):
                self._held.enter(len(chunk))
                size += len(chunk)
                chunks.append(chunk)
            chunks = [b"".join(chunks)]
            yield chunks[0]
        finally:
            self._held.leave(size)

    @asynccontextmanager
    async def saved(self, request: Request, folder: Path, most: int) -> AsyncIterator[Path]:
        """A body that is too large for memory, as a file that only its owner can read."""
        with TemporaryDirectory(prefix=UPLOADS, dir=folder) as scratch:
            (path := Path(scratch, "upload")).touch(0o600)
            try:
                with path.open("wb") as file:
                    async for chunk in _chunks(request, most):
                        await asyncio.to_thread(file.write, chunk)
            except OSError:
                raise Refusal(507, FULL) from None
            yield path

    @asynccontextmanager
    async def order(self, request: Request, kind: Kind) -> AsyncIterator[Order]:
        """A body that is no form with files is taken for JSON, whatever its type says. curl calls any body a form."""
        async with self.body(request) as body:
            if (form := request.headers.get("content-type", "")).lower().startswith("multipart/form-data"):
                order = await asyncio.to_thread(orders.from_form, await parts_of(form, body), kind)
            else:
                order = await asyncio.to_thread(orders.from_json, body, kind)
            if (asked := order.options.get("time_limit", 0)) > self._limits.seconds:
                raise InputError(
                    f"a time limit of {asked:g} s is past this service's limit of {self._limits.seconds:g} s."
                )
            yield order


async def _chunks(request: Request, most: int) -> AsyncIterator[bytes]:
    stream, size, stated = request.stream(), 0, int(request.headers.get("content-length", 0))
    while stated <= most and (chunk := await _next(stream)) and (size := size + len(chunk)) <= most:
        yield chunk
    if max(stated, size) > most:
        raise Refusal(413, f"the request is larger than this service's limit of {most / MB:g} MB.")


async def _next(stream: AsyncGenerator[bytes]) -> bytes:
    try:
        async with asyncio.timeout(SILENCE):
            return await anext(stream, b"")
    except TimeoutError:
        raise Refusal(408, f"nothing more of the request came for {SILENCE} s.") from None


async def parts_of(content_type: str, body: bytes) -> list[tuple[str, str | Upload]]:
    async def chunks() -> AsyncGenerator[bytes]:
        for start in range(0, len(body), _CHUNK):
            await asyncio.sleep(0)  # the parser is slow enough to hold up other requests
            yield body[start : start + _CHUNK]

    # The parser would drop an unfinished last file in silence.
    if b"\r\n--%b--" % parse_options_header(content_type)[1].get(b"boundary", b"") not in body[-_CHUNK:]:
        raise InputError("the form is cut short, or its Content-Type names another boundary.")
    parser = MultiPartParser(
        Headers({"content-type": content_type}),
        chunks(),
        max_files=MOST_FILES,
        max_fields=MOST_FIELDS,
        max_part_size=len(body),
    )
    parser.spool_max_size = len(body)  # or customers would be written to a temporary folder
    try:
        form = await parser.parse()
    except (MultiPartException, LookupError, UnicodeError) as error:
        raise InputError(f"the form is not valid. {str(error)[:200]}") from None
    try:
        return [
            (name, Upload(part.filename or "", await part.read()) if isinstance(part, UploadFile) else part)
            for name, part in form.multi_items()
        ]
    finally:
        await form.close()
