"""The script for `ray submit CLUSTER.yaml jobs/search.py [-- OPTIONS]`, where OPTIONS are those of `holey run`."""

import os
import sys

from holey_dist.cli.main import main

ON_HEAD = os.path.expanduser("~/ray_bootstrap_config.yaml")  # where Ray's launcher puts the cluster file

if __name__ == "__main__":
    if job := os.environ.get("HOLEY_JOB"):  # set by the provider for this machine
        sys.exit(main(["run", job, *sys.argv[1:]]))
    if os.path.exists(ON_HEAD):
        sys.exit(main(["run", ON_HEAD, "--address", "auto", *sys.argv[1:]]))
    print("holey: this script is for `ray submit CLUSTER.yaml jobs/search.py`; or use `holey run JOB`", file=sys.stderr)
    sys.exit(2)
