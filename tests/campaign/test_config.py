import pytest

from holey_dist import quantities
from holey_dist.campaign.job.config import load_config, shipped_configs
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece

JOB = """\
# A job with every key.
name: sample
title: Größe <1>

pieces:
  - 0101
  - 1101
  - {piece: "##.#/.#.#", label: the second}
classes: [[2, 1]]
labels: {1101: first}
engines: [dfs, sweep]
questions:
  - {rect: 9x9, count: true}
  - {max-side: 010}
  - width 12
max_side: 40
memory: 512MiB
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "job.yaml").write_bytes(text.encode(encoding))
        return load_config(str(tmp_path / "job.yaml"))

    return load


def test_every_key_is_read_as_typed(load):
    config = load(JOB)
    assert [piece.name for piece in config.pieces] == ["101", "1101", "1101/0101", "10/01"]
    assert [str(question) for question in config.questions] == ["rect 9x9 count", "max-side 10", "width 12"]
    assert config.labels == {Piece.named("1101"): "first", Piece.named("1101/0101"): "the second"}
    assert (config.name, config.title, config.engines) == ("sample", "Größe <1>", ("dfs", "sweep"))
    assert (config.max_side, config.memory) == (40, 512 << 20)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "  \r\n\r\n", " # note\n"])
def test_a_job_reads_the_same_however_it_was_saved(load, encoding, ending):
    assert load(JOB.replace("\n", ending), encoding) == load(JOB)


def test_letter_case_does_not_matter(load):
    shouted = JOB
    for word in ("pieces", "dfs", "rect", "9x9", "true", "max_side", "width", "MiB"):
        shouted = shouted.replace(word, word.upper())
    assert load(shouted) == load(JOB)


@pytest.mark.parametrize(
    "pieces",
    [
        "1101/0101",
        "[1101/0101, 1010/1011]",
        "\n  - 1101,0101",
        "\n  - |\n    ##.#\n    .#.#",
        "\n  - [1101, 0101]",
        "\n  - [[0, 0], [0, 1], [0, 3], [1, 1], [1, 3]]",
        "\n  - hex:d050",
        "\n  - hex: d050",
        "[&one oo-o/-o-o, *one]",
    ],
)
def test_a_piece_may_be_written_in_any_notation(load, pieces):
    assert load(f"pieces: {pieces}\n").pieces == (Piece.named("1101/0101"),)


def test_a_cluster_file_names_a_config_beside_it_or_in_the_package(load, tmp_path):
    (tmp_path / "mine.yaml").write_text("pieces: [101]")
    cluster = "cluster_name: x\nprovider: {type: local}\nmetadata: {config: %s}\n"
    assert load(cluster % "mine.yaml") == load_config(str(tmp_path / "mine.yaml"))
    assert load(cluster % "unknown_pieces") == load_config("unknown_pieces")


def test_every_shipped_config_loads_by_name():
    assert len(load_config("unknown_pieces").pieces) == 6
    assert [load_config(name).name for name in shipped_configs()] == list(shipped_configs())
    with pytest.raises(BadInput, match="did you mean 'unknown_pieces'"):
        load_config("unknown_piece")


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
REFUSALS = [
    ("", "is empty"),
    ("- 1101", "line 1: a job file must be"),
    ("name: x", "needs 'pieces'"),
    ("name: x\npeices: [1]", "line 2: unknown key 'peices'; did you mean 'pieces'"),
    ("pieces: [1]\nPieces: [11]", "line 2: the key 'pieces' is given twice"),
    ("pieces: []", "'pieces' is empty"),
    ("pieces:\n  - 11\n  - 12", "line 3: '2'"),
    ("pieces:\n  - |\n    11\n    1z", "line 4: 'z'"),
    ("pieces:\n  - ##.#", "line 2: .* put art in quotes"),
    ("pieces:\n  - XX\n    X", "line 2: YAML joins the lines"),
    ("pieces:\n  - T", "line 2: 'T' names two pieces"),
    ("pieces:\n\t- 11", "line 2: not valid YAML.*tabs"),
    ("pieces: [11", "not valid YAML"),
    ("pieces: [11]\n\x07", "line 2: .*control character"),
    ("pieces: [11]\n---\npieces: [1]", "line 3: .*one document"),
    ("pieces: !!python/object/apply:os.getcwd []", "plain data"),
    ("pieces: [11]\nname: ../up", "line 2: .*cannot name a folder"),
    ("pieces: [11]\nengines: [dsf]", "did you mean 'dfs'"),
    ("pieces: [11]\nlabels: {101: x}", "not among"),
    ("pieces: [11]\nmax_side: 257", "from 1 to 256"),
    ("pieces: [11]\nmemory: 2", "give a unit"),
    ("pieces: [11]\nquestions: [{rect: 9}]", "line 2: rect: '9' is not a size"),
    ("pieces: [11]\nquestions: [{rect: 9x4097}]", "from 1 to 4096"),
    ("pieces: [11]\nquestions: [{rect: 9x9, cuont: true}]", "did you mean 'count'"),
    ("pieces: [11]\nquestions: [{rect: 9x9, width: 3}]", "exactly one"),
    ("pieces: [11]\nquestions: [{rect: 9x9, count: maybe}]", "true or false"),
    ("pieces: [11]\nengines: [dfs]\nquestions: [{band: 3}]", "line 3: 'band 3' needs the engine sweep"),
    ("classes: [[4]]", "two numbers"),
    ("classes: [[4, 1], [40, 1]]", "too large"),
    ("classes: [[1, 1]]", "no piece"),
    ("provider: {type: local}", "must name its config"),
    ("metadata: {config: absent.yaml}", "line 1: 'absent.yaml' is neither"),
    ("pieces: &loop [*loop]", "alias"),
    ("pieces: " + "[" * 100, "nesting is too deep"),
    ("pieces: " + "[" * 100_000, "nesting"),
    (BOMB, "too many values"),
    (f"pieces: [&a {'1' * 2000}{', *a' * 1000}]", "with aliases written out"),
    ("pieces: [11]\n" + "# padding\n" * 30_000, "limit is 256 KiB"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_refusal_names_its_cause(load, text, cause):
    with pytest.raises(BadInput, match=cause):
        load(text)


def test_sizes_times_and_memory():
    assert {quantities.size(text) for text in ("20x24", "20X24", "20×24", " 20 x 024 ")} == {(20, 24)}
    assert [quantities.duration(text) for text in ("90", "90s", "1.5M", "1h30m", "2 days")] == [
        90,
        90,
        90,
        5400,
        172800,
    ]
    assert [quantities.memory(text) for text in ("2GiB", "2g", "2 GB")] == [2 << 30, 2 << 30, 2 * 10**9]


@pytest.mark.parametrize("text", ["", "0", "-5s", "nan", "inf", "5 weeks", "1e9", "s"])
def test_what_is_not_a_time_is_refused(text):
    with pytest.raises(BadInput, match="time"):
        quantities.duration(text)
