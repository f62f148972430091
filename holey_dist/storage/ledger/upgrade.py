"""The one step that brings the open inquiries of an older run folder up to date, as it is read."""

from typing import Any

from holey_dist.questions.methods import GROUPS, joined


def upgraded(row: dict[str, Any]) -> dict[str, Any]:
    """Its missing columns are filled. Old memos need nothing: an engine ignores one whose tag it does not know."""
    return {
        "method": joined(*GROUPS.get(row["engine"], ())),  # any of the engine's may have worked on it
        "code": "unrecorded",
        "memo": [],
        "progress": row.get("gap") or row.get("depth"),
        **row,
    }
