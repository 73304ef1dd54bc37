"""Peers on loopback that a test can make fail: a relay that freezes, and a mail server that refuses."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from email import message_from_bytes, policy
from urllib.parse import urlsplit


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 64

    def __init__(self, handler):
        super().__init__(("127.0.0.1", 0), handler)
        self.port = self.server_address[1]
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_exception):
        self.shutdown()
        self.server_close()


def _at_port(url, port):
    parts = urlsplit(url)
    user = parts.netloc.rpartition("@")[0]
    return parts._replace(netloc=f"{user}{'@' if user else ''}127.0.0.1:{port}").geturl()


class Relay(_Server):
    """Stands before PostgreSQL. Frozen, it accepts connections and passes nothing on, as a stopped process would."""

    def __init__(self, url):
        self.target = (urlsplit(url).hostname, urlsplit(url).port or 5432)
        self.flowing, self.connections, self.dead = threading.Event(), [], set()
        self.flowing.set()
        super().__init__(_Relaying)
        self.url = _at_port(url, self.port)

    @contextmanager
    def frozen(self):
        self.flowing.clear()
        try:
            yield
        finally:
            self.flowing.set()

    def lose_open_connections(self):
        """In silence, as a firewall does. New ones work."""
        self.dead.update(self.connections)


class _Relaying(socketserver.BaseRequestHandler):
    def handle(self):
        self.server.connections.append(self)
        with socket.create_connection(self.server.target) as target:
            back = threading.Thread(target=self._pass_on, args=(target, self.request), daemon=True)
            back.start()
            self._pass_on(self.request, target)
            back.join()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                self.server.flowing.wait()
                if self not in self.server.dead:
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


class MailServer(_Server):
    """It refuses the addresses in `unknown`, and keeps what the others get in `mails`."""

    def __init__(self):
        self.mails, self.unknown = [], set()
        super().__init__(_Smtp)


class _Smtp(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            verb, answer = line[:4].upper(), b"250 ok"
            if verb == b"RCPT" and any(each.encode() in line for each in self.server.unknown):
                answer = b"550 no such user"
            elif verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.mails.append(message_from_bytes(content, policy=policy.default))
            elif verb == b"QUIT":
                answer = b"221 bye"
            self.wfile.write(answer + b"\r\n")
