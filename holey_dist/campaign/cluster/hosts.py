"""Hosts over ssh for Ray's cluster launcher. Cluster files name `Hosts`, so it must not move."""

from pathlib import Path
from typing import Any

from ray.autoscaler._private.local.node_provider import ClusterState, LocalNodeProvider
from ray.autoscaler.node_provider import NodeProvider


class Hosts(LocalNodeProvider):
    """Ray's `local` provider, changed so that it records in the home folder which hosts are up.

    Ray keeps that record in temporary files. If those are lost it finds no head, and restarts Ray under a live search.
    """

    def __init__(self, provider_config: dict[str, Any], cluster_name: str) -> None:
        NodeProvider.__init__(self, provider_config, cluster_name)
        folder = Path.home() / ".ray" / "holey"
        folder.mkdir(parents=True, exist_ok=True)
        name = f"{folder}/{cluster_name}-{provider_config['head_ip']}"
        self.state = ClusterState(f"{name}.lock", f"{name}.state", provider_config)
        self.use_coordinator = False

    @staticmethod
    def bootstrap_config(cluster_config: dict[str, Any]) -> dict[str, Any]:
        """Keep every listed host in the cluster."""
        hosts = len(cluster_config["provider"]["worker_ips"])
        cluster_config["max_workers"] = hosts
        for node_type in cluster_config["available_node_types"].values():
            node_type["min_workers"] = node_type["max_workers"] = hosts
        return cluster_config
