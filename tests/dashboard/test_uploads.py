import asyncio

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

import dashboard.shell  # noqa: F401


def test_a_large_upload_is_never_moved_to_disk():
    async def body():
        yield b'--x\r\nContent-Disposition: form-data; name="f"; filename="f.csv"\r\n\r\n'
        yield b"1" * 5_000_000 + b"\r\n--x--\r\n"

    parser = MultiPartParser(Headers({"content-type": "multipart/form-data; boundary=x"}), body())
    upload = asyncio.run(parser.parse())["f"]
    assert upload.size == 5_000_000
    assert upload.file.name is None  # A file on disk has a name or a descriptor.
