"""Port servers on the loopback interface."""

import contextlib
import select
import socket
import threading
from types import SimpleNamespace

from serial import rfc2217


class PortServer:
    """Serves each client on a thread with `talk(connection, number)`, and never hangs up first."""

    def __init__(self, talk, scheme="socket"):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"{scheme}://127.0.0.1:{self._listener.getsockname()[1]}"
        self._talk, self.clients = talk, []

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        for each in (self._listener, *self.clients):
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                self.clients.append(client := self._listener.accept()[0])
                threading.Thread(target=self._serve, args=(client, len(self.clients)), daemon=True).start()

    def _serve(self, client, number):
        with contextlib.suppress(OSError, ValueError):
            self._talk(client, number)


def framed_server(emulator, baud, framing):
    """pyserial's RFC 2217 server. Unlike a pseudo-terminal it knows of parity, so the wrong one gets no answer."""

    def talk(client, _):
        line = SimpleNamespace(baudrate=0, bytesize=8, parity="N", stopbits=1, xonxoff=False, rtscts=False)
        vars(line).update(cts=True, dsr=True, ri=False, cd=False, reset_input_buffer=int, reset_output_buffer=int)
        manager, rest = rfc2217.PortManager(line, SimpleNamespace(write=client.sendall)), ""
        while select.select([client], [], []) and (data := client.recv(4096)):
            for byte in manager.filter(data):
                if (line.baudrate, f"{line.bytesize}{line.parity}{line.stopbits}") != (baud, framing):
                    rest = ""
                elif byte not in b"\r\n":
                    rest += byte.decode("latin-1")
                elif rest:
                    client.sendall(emulator.answer(rest).encode("latin-1"))
                    rest = ""

    return PortServer(talk, "rfc2217")
