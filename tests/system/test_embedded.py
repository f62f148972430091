"""The embedded Ray keeps to loopback and leaves nothing behind, even on a host that has another network interface."""

import re
import signal
from ipaddress import ip_address

import pytest

from tests.support.watching import counts, domino_job, until, work_saved
from tests.system.hosts import Network

pytestmark = pytest.mark.system


@pytest.fixture
def host():
    with Network("alone") as (host,):
        # Remove the test host's safeguards, since holey must provide such safeguards itself.
        for name in ("http_proxy", "no_proxy", "RAY_USAGE_STATS_REPORT_URL"):
            del host.environment[name]
        yield host


def is_loopback(text):
    address = ip_address(text)
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def test_every_address_that_is_bound_or_called_is_loopback(host):
    trace = host.home / "trace"
    strace = ["strace", "-f", "--seccomp-bpf", "-s0", "-e", "trace=bind,connect,sendto,sendmsg,sendmmsg", "-o", trace]
    job = domino_job(host.home / "job.yaml", 8, 8)
    host.run(*strace, "holey", "run", job, "--out", "run", HTTP_PROXY="http://10.77.0.99:3128")
    assert counts(host.home / "run") == [12988816]
    calls = re.findall(r'^\d+ +(\w+)\(.*?(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', trace.read_text(), re.M)
    assert {"bind", "connect"} <= {call for call, _ in calls}
    assert not {(call, address) for call, address in calls if not is_loopback(address)}


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGKILL])
def test_no_process_or_file_outlives_the_driver(host, number):
    run = host.start("holey", "run", domino_job(host.home / "job.yaml", 14, 14), "--out", "run")
    run.until(lambda: work_saved(host.home / "run"))
    assert host.processes("raylet") and not host.ports()
    host.processes("holey run")[0].send_signal(number)
    if number == signal.SIGKILL:
        until(lambda: not host.processes(), host.processes)
    else:
        run.finish(128 + number)
        assert not host.processes()
    assert {path.name for path in host.home.iterdir() if path.suffix != ".log"} == {"etc", "job.yaml", "run"}
