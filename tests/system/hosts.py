"""Test hosts on one machine: namespaces joined by veth pairs and a bridge, with no route to anywhere else.

Each has its own network, name, process ids, users and home, so Ray on one sees nothing of another, or of the machine.
"""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support.paths import CHECKOUT
from tests.support.watching import Command, until

NOWHERE = "http://127.0.0.1:9"
USER = "tiler"


class Namespaces:
    """A set of Linux namespaces for one host or for the switch.

    Their first process waits on a pipe from the tests, and exits when that pipe closes. So the namespaces end with the
    tests, even after a kill -9.
    """

    def __init__(self, setup="true"):
        unshare = ["unshare", "--net", "--uts", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
        script = f"{setup} && ip link set lo up && echo up && read"
        self._holder = psutil.Popen([*unshare, "bash", "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._holder.stdout.readline() == b"up\n", "test hosts need root, unshare and iproute2"
        self.pid = self._holder.children()[0].pid
        self.enter = ["nsenter", "--target", str(self.pid), "--net", "--uts", "--mount", "--pid"]

    def ip(self, words):
        subprocess.run([*self.enter, "ip", *words.split()], check=True)

    def processes(self, title=""):
        """The processes in these namespaces whose command line contains `title`, the oldest first."""
        own, found = os.readlink(f"/proc/{self.pid}/ns/pid"), []
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                inside = process.pid != self.pid and os.readlink(f"/proc/{process.pid}/ns/pid") == own
                if inside and process.status() != psutil.STATUS_ZOMBIE and title in " ".join(process.cmdline()):
                    found.append(process)
        return found

    def kill(self, sparing=()):
        while victims := [process for process in self.processes() if process not in sparing]:
            for process in victims:
                with suppress(psutil.Error):
                    process.kill()
            time.sleep(0.02)

    def close(self):
        self._holder.communicate(timeout=60)


class Host(Namespaces):
    def __init__(self, network, name):
        self.name, self.address, self._switch = name, network.addresses[name], network.switch
        self.home = network.folder / name
        (self.home / "etc").mkdir(parents=True)
        names = "".join(f"{address} {other}\n" for other, address in network.addresses.items())
        (self.home / "etc/hosts").write_text(f"127.0.0.1 localhost\n{names}")
        (self.home / "etc/passwd").write_text(f"{USER}:*:0:0::{self.home}:/bin/bash\n{Path('/etc/passwd').read_text()}")
        mounts = " && ".join(f"mount --bind {self.home}/etc/{file} /etc/{file}" for file in ("hosts", "passwd"))
        super().__init__(f"hostname {name} && {mounts} && mount -t tmpfs none /run && mount -t tmpfs none /dev/shm")
        cable = f"ip link add {name} type veth peer eth0 netns {self.pid}"
        subprocess.run(f"nsenter --target {self._switch.pid} --net {cable}".split(), check=True)
        self._switch.ip(f"link set {name} up master switch")
        self.ip(f"address add {self.address}/24 dev eth0")
        self.ip("link set eth0 up")
        self.environment = {
            "HOME": str(self.home),
            "TMPDIR": str(self.home),
            # Every node uses the same path as its head, so the path must lead to a separate file system on each host.
            "RAY_TMPDIR": "/run",
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PYTHONPATH": str(CHECKOUT),
            "LANG": "C.UTF-8",
            "RAY_USAGE_STATS_REPORT_URL": NOWHERE,
            "http_proxy": NOWHERE,  # keeps a head from asking cloud metadata addresses
            "no_proxy": ",".join(["127.0.0.1", "localhost", *network.addresses.values()]),
        }
        self._token = network.token

    def own_tmp(self):
        """Give the host a /tmp of its own. The homes and the code stay visible if they lie under /tmp."""
        kept = [self.home.parent, CHECKOUT, Path(sys.prefix), Path(os.environ.get("NUMBA_CACHE_DIR", "/"))]
        steps = ["mkdir /run/tmp", "mount --rbind /tmp /run/tmp", "mount -t tmpfs none /tmp"]
        steps += [f"mount --mkdir --rbind /run{path} {path}" for path in kept if path.is_relative_to("/tmp")]
        subprocess.run([*self.enter, "bash", "-c", " && ".join(steps)], check=True)

    def start(self, *words, cwd=None, **environment):
        command = [*self.enter, f"--wd={cwd or self.home}", *words]
        return Command(command, self.home, env=self.environment | environment)

    def run(self, *words, **options):
        """The output of a command that must succeed."""
        return self.start(*words, **options).finish(0)

    def start_ray(self, head=None, cores=1, dashboard=False, **environment):
        """Start Ray on this host: as a worker of `head` if that is given, and otherwise as a head.

        Return the command, which ends once the node is up.
        """
        (self.home / ".ray").mkdir(exist_ok=True)
        (self.home / ".ray/auth_token").write_text(self._token)
        role = ["--head", "--port=6379", f"--include-dashboard={dashboard}", "--disable-usage-stats"]
        role = [f"--address={head.address}:6379"] if head else role
        sizes = [f"--num-cpus={cores}", f"--object-store-memory={100 << 20}", "--include-log-monitor=false"]
        words = ["ray", "start", *role, *sizes, f"--node-ip-address={self.address}"]
        # Try up to five times, since on a busy machine Ray gives up on its own agents if they are slow to load.
        return self.start("bash", "-c", 'for _ in 1 2 3 4 5; do "$@" && exit; done', "bash", *words, **environment)

    def start_sshd(self, key):
        """Start an SSH server that lets in the holder of this key. The same key serves as the host key."""
        os.makedirs(f"/proc/{self.pid}/root/run/sshd")
        settings = {"HostKey": key, "AuthorizedKeysFile": f"{key}.pub", "StrictModes": "no", "PidFile": "none"}
        self.run(
            shutil.which("sshd") or "/usr/sbin/sshd", "-f", os.devnull, *(f"-o{k}={v}" for k, v in settings.items())
        )
        until(lambda: 22 in self.ports())

    def ports(self):
        """The TCP ports that other hosts can reach."""
        ends = [line.split()[3].rpartition(":") for line in self.run("ss", "-Hltn").splitlines()]
        return {int(port) for address, _, port in ends if "127.0.0.1" not in address and address != "[::1]"}

    def cut(self):
        """Disconnect the host at the switch, so that packets vanish and neither end is told."""
        self._switch.ip(f"link set {self.name} nomaster")

    def restore(self):
        self._switch.ip(f"link set {self.name} master switch")


class Network:
    """Test hosts that are joined by one switch. Use it as in `with Network("a", "b") as (a, b)`."""

    def __init__(self, *names):
        self.addresses = {name: f"10.77.0.{number}" for number, name in enumerate(names, 1)}
        self.token = secrets.token_hex(16)
        self._hosts = []

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="hosts", dir="/tmp"))
        self.switch = Namespaces("ip link add switch up type bridge")
        self._hosts += [Host(self, name) for name in self.addresses]
        return self._hosts

    def __exit__(self, *_error):
        for namespaces in (*self._hosts, self.switch):
            namespaces.close()
        shutil.rmtree(self.folder)
