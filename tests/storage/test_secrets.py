"""Credentials in a location are never printed or stored. No location here names a store that could be reached."""

import argparse
import json
import traceback
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import holey_dist
from holey_dist.campaign.run import start
from holey_dist.cli.main import COMMANDS, build_parser, main
from holey_dist.locations import without_secrets
from holey_dist.storage.store import Store

MARK = "QZ"  # Every part of every secret contains this mark.
LOCATIONS = [
    "nowhere://key:QZsecret@bucket/x.svg",
    "nowhere://key:QZ@QZ@bucket/x.json",
    "nowhere://key:/QZ/QZ@bucket/x",
    "nowhere://key:12/QZ@bucket/x.csv",
    "nowhere://key:QZ QZ@bucket/x.svg",
    "nowhere://key:/" + "QZ" * 50 + "@bucket/x",
    "nowhere://QZtoken@bucket/x.svg",
    "nowhere://bucket/x?sv=1&sig=QZ%2FQZ/QZ.svg",
    "nowhere:/key:QZsecret@bucket/x.svg",
]
SOUND = {  # the fewest valid arguments that each command needs
    "run": ["job.yaml"],
    "status": ["."],
    "report": ["t.json"],
    "solve": ["11"],
    "verify": ["t.json"],
    "publish": ["t.json", "--out", "site"],
    "pieces": ["3", "0"],
    "draw": ["11"],
    "export": ["11", "--rect", "2x2"],
    "extend": ["11"],
}


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("cannot open s3://key:se/cr+et@bucket/run: no", "cannot open s3://bucket/run: no"),
        ("'s3://a:b@one/x' and 's3://c:d@two/y'", "'s3://one/x' and 's3://two/y'"),
        ("abfs://box@me.dfs.core.windows.net/a b?sv=1&sig=x: no", "abfs://box@me.dfs.core.windows.net/a b: no"),
        ("s3://k:s@b/x?region=eu&token=a@b&endpoint_override=h:9", "s3://b/x?region=eu&endpoint_override=h:9"),
        ("s3://b/x?endpoint_override=http://k:s@h:9", "s3://b/x?endpoint_override=http://h:9"),
        ("'s3://key:secr...' is no piece", "'s3:// is no piece"),
    ],
)
def test_only_the_credentials_go(text, shown):
    assert without_secrets(text) == shown


@pytest.mark.parametrize(
    "text", ["s3://bucket/a@b", "hdfs://host:8020/x", "http://[::1]:9/", "/runs/a:b@c?d=e", "s3://b: did you mean 'x'?"]
)
def test_text_without_credentials_stays(text):
    assert without_secrets(text) == text


@given(st.lists(st.sampled_from([MARK, *"/@:+?#%& 1'"]), max_size=8), st.booleans())
def test_no_part_of_a_secret_is_left(parts, in_query):
    secret = "".join(parts).strip() + MARK
    location = f"s3://bucket/x?sig={secret.replace(' ', '+')}" if in_query else f"s3://key:{secret}@bucket/x"
    if location.count("://") == 1:
        assert without_secrets(f"cannot open {location}: no") == "cannot open s3://bucket/x: no"


def lines_with(command, location):
    """Command lines that have the location as an argument, and as the value of each option in turn."""
    commands = next(one for one in build_parser([command])._actions if isinstance(one, argparse._SubParsersAction))
    sound = SOUND.get(command, [])
    yield [command, location, *sound[1:]]
    yield [command, *sound, location, "--unknown"]
    for action in commands.choices[command]._actions:
        if action.option_strings and action.dest != "help":
            needs = ["--recheck"] * (command == "verify")
            yield [command, *sound, *needs, f"{action.option_strings[0]}={location}"]


@pytest.mark.parametrize("command", COMMANDS)
def test_no_command_prints_or_stores_a_secret(command, holey, capsys, tmp_path):
    Path("t.json").write_text(holey("solve 11 --rect 2x2 --json"))
    Path("job.yaml").write_text("pieces: ['11']\nquestions: [{rect: 2x2}]")
    for location in LOCATIONS:
        for line in [[location], *lines_with(command, location)]:
            main(line)
            assert MARK not in "".join(capsys.readouterr()).upper(), line
    for path in tmp_path.rglob("*"):
        assert MARK not in str(path.relative_to(tmp_path))
        assert path.is_dir() or path.suffix == ".parquet" or b"QZsecret" not in path.read_bytes()


@pytest.mark.parametrize("location", LOCATIONS)
def test_no_traceback_holds_a_secret(location, tmp_path):
    def job(text):
        (tmp_path / "job.yaml").write_text(text % json.dumps(location))
        start.run(str(tmp_path / "job.yaml"))

    calls = [holey_dist.load, holey_dist.verify, holey_dist.solve, start.run, lambda one: holey_dist.solve("11", one)]
    calls += [lambda _: job("metadata: {config: %s}"), lambda _: job("pieces: [%s]"), lambda _: job("out: %s")]
    for call in calls:
        with pytest.raises(holey_dist.BadInput) as refusal:
            call(location)
        assert MARK not in "".join(traceback.format_exception(refusal.value)).upper()


@pytest.mark.parametrize("secret", ["a/b", "/a", "12/a", "a@b", "12#a", "a?b"])
def test_a_secret_that_is_not_encoded_is_refused_before_it_is_sent(secret):
    with pytest.raises(holey_dist.BadInput, match="percent-encoded"):
        Store.of(f"nowhere://key:{secret}@bucket/x")


def test_the_closing_hints_leave_out_a_signature(holey, tmp_path):
    Path("t.json").write_text(holey("solve 11 --rect 2x2 --json"))
    Path("job.yaml").write_text("pieces: ['11']\nquestions: [{rect: 2x2}]")
    out = holey(f"run job.yaml --known t.json --out file://{tmp_path}/run?sig=QZsecret")
    assert f"holey report file://{tmp_path}/run --output" in out and "put them back" in out and "QZsecret" not in out
