# The six unknown pieces, on this machine. Either line starts or resumes the same search, in the same folder:
#
#   holey run jobs/unknown_pieces.yaml
#   ray submit jobs/unknown_pieces.yaml jobs/search.py
#
# For several hosts, see several_hosts.yaml.

metadata:
  config: unknown_pieces  # what to search: a name in configs/, or a path from this file

cluster_name: holey
provider:
  type: external
  module: holey_dist.campaign.cluster.launcher.ThisMachine
auth_mode: token

# Ray has no defaults for an external provider. Nothing is copied or set up, and the search starts a Ray of its own.
max_workers: 0
available_node_types:
  ray.head.default: {node_config: {}, resources: {}, max_workers: 0}
file_mounts: {}
cluster_synced_files: []
initialization_commands: []
setup_commands: []
head_setup_commands: []
worker_setup_commands: []
head_start_ray_commands: []
worker_start_ray_commands: []
