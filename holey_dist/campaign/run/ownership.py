"""A run folder belongs to its job, which may be edited, or moved, between runs."""

import hashlib

from holey_dist.campaign.config import Config
from holey_dist.campaign.job.sharding import shares_questions
from holey_dist.errors import BadInput
from holey_dist.pieces.shard import Shard
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.shards import WHOLE, JobShard, from_records, to_records
from holey_dist.storage.upgrade import formats as upgrade


def usual_folder(config: Config) -> str:
    """The shards of a job lie side by side in one folder, so that one path names them all."""
    if config.shard:
        return f"results/runs/{config.name}-shards/{config.shard.index}-of-{config.shard.count}"
    return f"results/runs/{config.name}"


def claim_shard(ledger: Ledger, job: Config, own: Config) -> None:
    """Record in the ledger which shard of the whole `job` it holds. `own` is the part of the job that the shard takes.

    Raises `BadInput` if the folder holds another shard, or if an edit of the job has moved its pieces to other shards.
    """
    summary = ledger.summary
    label = ledger.store.label
    shard = job.shard or WHOLE
    recorded = from_records(summary.get("shards", ()))
    held = {one.shard for one in recorded}
    if not recorded and "name" in summary:  # a release without shards has written it
        held = {WHOLE}
    advice = "Give this run its own --out; --known brings the folder's facts"
    if others := held - {shard}:
        raise BadInput(f"{label} holds {_in_words(min(others))}, and this run is {_in_words(shard)}. {advice}")
    moved = ledger.pieces.keys() & (set(job.pieces) - set(own.pieces))
    if moved and not summary.get("shared") and summary.get("name") == job.name:
        example = min(piece.name for piece in moved)
        raise BadInput(f"the job has changed, and {example} in {label} now belongs to another shard. {advice}")
    asked = (f"{piece}: {', '.join(map(str, job.asked(piece)))}" for piece in job.targets)
    of_other_jobs = {one for one in recorded if one.name != job.name}
    own_record = JobShard(_digest(*asked), job.name, shard, is_dealt=not shares_questions(job, shard))
    summary["shards"] = to_records({*of_other_jobs, own_record})


def _in_words(shard: Shard) -> str:
    return "a whole job" if shard == WHOLE else f"shard {shard}"


def claim_folder(ledger: Ledger, config: Config) -> None:
    """Record in the ledger that this job now uses the folder.

    Raises `BadInput` if the folder belongs to another job of the same name, and holds pieces that this job lacks. This
    job's tables would otherwise inherit those pieces.
    """
    file_digest = _digest(config.file)
    pieces_digest = _digest(*sorted(piece.name for piece in config.targets))
    summary = ledger.summary
    unlisted = ledger.pieces.keys() - config.targets.keys()  # the folder's pieces that this job does not list
    # A job file that now lists entirely different pieces counts as another job, unless the user has chosen this folder
    # for it.
    has_all_new_pieces = len(unlisted) == len(ledger.pieces) and ledger.store.root.endswith(usual_folder(config))
    has_other_file = bool(config.file) and upgrade.has_other_job_file(
        summary, ledger.pieces, file_digest, config.title, config.pieces
    )
    has_changed_pieces = bool(unlisted) and summary.get("job_pieces") != pieces_digest
    is_other_job = has_changed_pieces and (has_other_file or has_all_new_pieces)
    if is_other_job and summary.get("name") == config.name:
        raise BadInput(
            f"{ledger.store.label} belongs to another job, with pieces that this one lacks, such as "
            f"{min(piece.name for piece in unlisted)}. Give this job its own 'name' or --out; --known brings its facts"
        )
    ledger.name_pieces(config.targets, config.labels)
    # The folder is shared if it holds the pieces of two jobs. Neither job's title then fits its reports.
    shared = bool(unlisted) and (is_other_job or summary.get("shared", False))
    summary |= {"name": config.name, "title": None if shared else config.title, "shared": shared}
    summary |= {"questions": list(map(str, config.questions)), "job_file": file_digest, "job_pieces": pieces_digest}


def _digest(*texts: str) -> str:
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:16]
