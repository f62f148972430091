# The six unknown pieces, on several hosts over ssh. Fill in the addresses and the key; then, from the checkout's root:
#
#   ray submit jobs/several_hosts.yaml jobs/search.py --start
#
# Each host needs sshd, rsync, and Python 3.11 to 3.14 with venv. The Pythons may differ only in the patch level, as
# 3.12.3 and 3.12.8 do. See docs/clusters.md.

provider:
  type: external
  module: holey_dist.campaign.cluster.hosts.Hosts
  head_ip: HEAD_ADDRESS
  worker_ips: [WORKER_ADDRESS_1, WORKER_ADDRESS_2]
auth:
  ssh_user: USER
  ssh_private_key: ~/.ssh/holey  # Ray copies it to the head, so make a key for this purpose alone

metadata:
  config: unknown_pieces  # what to search: a name in configs/

# Nothing below needs changing.
cluster_name: holey-hosts
auth_mode: token
max_workers: 0  # the provider sets it to the number of worker_ips
head_node_type: host
available_node_types:
  host: {node_config: {}, resources: {}}
idle_timeout_minutes: 5
initialization_commands: []
head_setup_commands: []
worker_setup_commands: []
cluster_synced_files: []

file_mounts:
  ~/holey/holey_dist: holey_dist
  ~/holey/configs: configs
  ~/holey/pyproject.toml: pyproject.toml
  ~/holey/README.md: README.md

setup_commands:
  - test -x ~/holey/.venv/bin/pip || python3 -m venv ~/holey/.venv
  # Ray's version is fixed, since all hosts need the same version, even if they are set up on different days.
  - ~/holey/.venv/bin/pip install --quiet --editable ~/holey ray==2.61.0
  # The launcher calls `python` and `ray` by name.
  - grep -qs holey/.venv/bin ~/.bashrc || printf '\nPATH=~/holey/.venv/bin:$PATH\n' >> ~/.bashrc

# Beware that `ray stop` ends every Ray on a host, not only holey's.
# Version 2 of the autoscaler is turned off, since it never starts workers that are given as a fixed list.
head_start_ray_commands:
  - ray stop
  - >-
    RAY_enable_autoscaler_v2=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/
    ray start --head --port=6379 --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml
    --node-manager-port=6380 --object-manager-port=6381 --runtime-env-agent-port=6382
    --dashboard-agent-grpc-port=6383 --dashboard-agent-listen-port=6384 --metrics-export-port=6385
worker_start_ray_commands:
  - ray stop
  - >-
    RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL=minor
    ray start --address=$RAY_HEAD_IP:6379
    --node-manager-port=6380 --object-manager-port=6381 --runtime-env-agent-port=6382
    --dashboard-agent-grpc-port=6383 --dashboard-agent-listen-port=6384 --metrics-export-port=6385
