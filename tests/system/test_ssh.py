"""jobs/several_hosts.yaml through `ray submit`, from a laptop to three hosts."""

import re
import shlex
import subprocess
import sysconfig
import venv

import pytest

from tests.support.watching import until, work_saved
from tests.system.hosts import CHECKOUT, USER, Network

pytestmark = pytest.mark.system

PORTS = {22, *range(6380, 6386), *range(10002, 20000)}  # as in docs/clusters.md
HEAD_PORTS = {6379, 10001, 44217, 44227}


def furnish(host, key):
    """Prepare a host for `ray submit`, and start its SSH server.

    The host cannot reach a package index, so it borrows the dependencies of this Python. It still installs holey
    itself.
    """
    folder = host.home / "holey/.venv"
    venv.create(folder, symlinks=True)
    (next(folder.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    for name, module in (("pip", "pip._internal.cli.main"), ("ray", "ray.scripts.scripts")):
        (folder / "bin" / name).write_text(f"#!{folder}/bin/python\nfrom {module} import main\nexit(main())\n")
        (folder / "bin" / name).chmod(0o755)
    settings = {name: value for name, value in host.environment.items() if name not in ("PATH", "PYTHONPATH")}
    # Despite the name of the second variable, pip reads its 0 as "do not isolate the build".
    settings |= {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    settings |= {"RAY_OVERRIDE_RESOURCES": '{"CPU": 1}'}
    (host.home / ".bashrc").write_text("".join(f"export {k}={shlex.quote(v)}\n" for k, v in settings.items()))
    host.start_sshd(key)


def test_the_shipped_file_needs_only_addresses_and_a_key():
    with Network("laptop", "head", "one", "two") as (laptop, *hosts):
        head, one, two = hosts
        key = laptop.home / "key"
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
        for host in hosts:
            furnish(host, key)
        text = (CHECKOUT / "jobs/several_hosts.yaml").read_text()
        blanks = {"HEAD_ADDRESS": head.address, "WORKER_ADDRESS_1": one.address, "WORKER_ADDRESS_2": two.address}
        # Fill in the blanks of the file, and remove `ray stop`. It ends processes by name, which a test must not do.
        for blank, value in (blanks | {"USER": USER, "~/.ssh/holey": str(key), "  - ray stop\n": ""}).items():
            assert blank in text
            text = text.replace(blank, value)
        assert not re.search("^[^#]*ray stop", text, re.M)
        (laptop.home / "hosts.yaml").write_text(text)
        submit = ["ray", "submit", laptop.home / "hosts.yaml", "jobs/search.py"]

        search = laptop.start(*submit, "--start", cwd=CHECKOUT)
        folder = head.home / "results/runs/unknown_pieces"
        for host in hosts:
            search.says(rf"the node {host.name} \({host.address}\) has joined")
            search.until(lambda host=host: host.processes("ray::Worker.perform"))
        search.until(lambda: work_saved(folder))
        for host in hosts:
            assert host.ports() - PORTS <= (HEAD_PORTS if host is head else set())
            assert (host.home / ".ray/auth_token").read_text() == (laptop.home / ".ray/auth_token").read_text()
        stranger = one.start("ray", "status", "--address", f"{head.address}:6379", RAY_AUTH_TOKEN="0" * 32)
        assert "token" in stranger.finish(1).lower()

        laptop.kill()  # This simulates closing the laptop's terminal.
        search.process.wait()
        until(lambda: not head.processes("search.py") and not head.processes("cluster.ray_process"))
        # Remove Ray's temporary files, as a reboot of the laptop would.
        laptop.run("sh", "-c", 'rm -rf "$RAY_TMPDIR"/ray* "$TMPDIR"/ray-*')
        started = head.processes("gcs_server")
        output = laptop.run(*submit, "--", "--for", "15s", cwd=CHECKOUT)
        assert f"resuming unknown_pieces in {folder}" in output and "The run is saved" in output
        assert head.processes("gcs_server") == started != []
        laptop.run("ray", "rsync-down", submit[2], "~/results/runs/", f"{laptop.home}/fetched/", cwd=CHECKOUT)
        assert work_saved(laptop.home / "fetched/unknown_pieces") == work_saved(folder) > 0
