"""A network link on loopback, which a test can slow down."""

import socket
import socketserver
import threading
import time
from contextlib import suppress


class Relay(socketserver.ThreadingTCPServer):
    """Passes each connection on to another port. The rate holds for each connection and direction."""

    daemon_threads = True

    def __init__(self, target_port):
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)
        self._target = ("127.0.0.1", target_port)
        self.port = self.server_address[1]
        self.bytes_per_second = None
        self.bytes_passed = 0
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def finish_request(self, near, _address):
        with suppress(OSError), socket.create_connection(self._target) as far:
            threading.Thread(target=self._pass_on, args=(far, near), daemon=True).start()
            self._pass_on(near, far)

    def _pass_on(self, source, sink):
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            while content := source.recv(2**14):
                if rate := self.bytes_per_second:
                    time.sleep(len(content) / rate)
                sink.sendall(content)
                self.bytes_passed += len(content)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
