"""A real Dask cluster, in a network namespace where only loopback is up."""

import ipaddress
import os
import signal
import struct
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

from .flowgraphs import wait_until
from .nodes import OFFLINE

ADDRESS = "tcp://127.0.0.1:8786"
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
WITHOUT_COOPNET = "import sys; sys.modules['gnuradio'] = None"
TABLES = ("tcp", "tcp6", "udp", "udp6")
LISTEN = "0A"
HOLD_NAMESPACE = """
import fcntl, socket, struct, sys
SIOCSIFFLAGS, IFF_UP = 0x8914, 1
fcntl.ioctl(socket.socket(), SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
print("up", flush=True)
sys.stdin.read()
"""


def _kill(process):
    with process, suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


class Cluster(ExitStack):
    """Everything that it starts is killed at the end, with its children."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        holder = self._popen([*OFFLINE, sys.executable, "-c", HOLD_NAMESPACE], **pipes)
        assert holder.stdout.readline() == b"up\n"
        self._network = Path(f"/proc/{holder.pid}/net")
        user = ["--user", "--preserve-credentials"] * (os.geteuid() != 0)
        self._enter = ["nsenter", "--target", str(holder.pid), "--net", *user]

    def _popen(self, command, **options):
        env = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        process = subprocess.Popen(
            command, cwd=self.folder, env=env, start_new_session=True, **options
        )
        self.callback(_kill, process)
        return process

    def start(self, *command, **options):
        return self._popen([*self._enter, *map(str, command)], **options)

    def server(self, port, *command):
        process = self.start(*command)
        wait_until(lambda: any(port == each for _, each in self.listeners()))
        return process

    def scheduler(self, prelude=WITHOUT_COOPNET):
        """`prelude` is Python that runs in the process first."""
        return self.server(8786, *_dask("scheduler", prelude))

    def worker(self, prelude="", port=0):
        options = ("--nthreads", 1, "--no-nanny", "--worker-port", port)
        return self.start(*_dask("worker", prelude), ADDRESS, *options)

    def listeners(self):
        """The address and port of every TCP socket that listens, and of every UDP socket."""
        found = []
        for table in filter(Path.exists, map(self._network.joinpath, TABLES)):
            for _, local, _, state, *_ in map(str.split, table.read_text().splitlines()[1:]):
                if state == LISTEN or table.name.startswith("udp"):
                    host, port = local.split(":")
                    words = struct.iter_unpack(">I", bytes.fromhex(host))
                    packed = b"".join(struct.pack("=I", *word) for word in words)
                    found.append((ipaddress.ip_address(packed), int(port, 16)))
        return found


def _dask(role, prelude):
    script = f"{prelude}\nfrom distributed.cli.dask_{role} import main; main()"
    return sys.executable, "-c", script, *LOOPBACK
