"""A slow network on loopback: python relay.py PORT BROKER_PORT DELAY_MS STALL_MS.

It delays every byte, and stalls each way of each connection every 1 to 5 seconds.
"""

import asyncio
import random
import sys
from contextlib import suppress


class Way:
    """One direction of one connection."""

    def __init__(self, writer: asyncio.StreamWriter, delay: float, stall: float) -> None:
        self._writer, self._delay, self._stall = writer, delay, stall
        self._moving = asyncio.Event()
        self._chunks: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

    async def carry(self, reader: asyncio.StreamReader) -> None:
        loop = asyncio.get_running_loop()
        jobs = [asyncio.create_task(job) for job in (self._stall_often(), self._write())]
        with suppress(OSError):
            while chunk := await reader.read(1 << 16):
                self._chunks.put_nowait((loop.time() + self._delay, chunk))
        for job in jobs:
            job.cancel()
        self._writer.close()

    async def _stall_often(self) -> None:
        while True:
            self._moving.set()
            await asyncio.sleep(max(0.01, random.uniform(1, 5) - self._stall))
            self._moving.clear()
            await asyncio.sleep(self._stall)

    async def _write(self) -> None:
        while True:
            due, chunk = await self._chunks.get()
            await asyncio.sleep(due - asyncio.get_running_loop().time())
            await self._moving.wait()
            self._writer.write(chunk)


async def serve(port: int, broker: int, delay_ms: int, stall_ms: int) -> None:
    async def join(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        from_broker, to_broker = await asyncio.open_connection("127.0.0.1", broker)
        up, down = (Way(each, delay_ms / 1000, stall_ms / 1000) for each in (to_broker, writer))
        await asyncio.gather(up.carry(reader), down.carry(from_broker))

    server = await asyncio.start_server(join, "127.0.0.1", port)
    print("relaying", flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(serve(*map(int, sys.argv[1:5])))
