"""The first page of several published folders, which joins them into one site.

A piece may be in several folders, each of which knows only a part of its results. On the site the piece has one
*place*: the part of the page that shows it, built from all the folders. The places lie in files beside the first page,
so that the page itself stays small. The pages of the folders are written anew to use the same files, so no two pages of
the site can differ about a piece.
"""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.progress import Progress
from holey_dist.publishing.site import WEB_PAGE, is_ours, sealed
from holey_dist.questions.fact import Fact
from holey_dist.report.entries import Entry
from holey_dist.report.page.page import Setting, in_a_sentence, page_in
from holey_dist.report.page.places import BUNDLES, Files, Link, bundles
from holey_dist.report.sheets import TITLE
from holey_dist.storage.listing import CERTIFICATES, Listing
from holey_dist.storage.reading import Home, Reading
from holey_dist.storage.shards import missing_in_words
from holey_dist.storage.store import Store
from holey_dist.storage.writing import check_place

BUNDLE_START = "loadedBundles["  # how the file of a bundle begins. `script/place.js` defines the name


class Folder(NamedTuple):
    home: Home
    listing: Listing
    path: str  # the folder's path from the first page, with / between its parts
    # One entry for each piece of this folder. An entry has the facts from all the folders of the site, but only the
    # questions that this folder asked.
    entries: list[Entry]

    @property
    def link(self) -> Link:
        return Link(f"{self.path}/{WEB_PAGE}", self.listing.title or self.path)

    @property
    def lies_below(self) -> bool:
        """Whether the folder lies within that of the first page, and so is published together with that page."""
        return self.path != "." and self.path.split("/")[0] != ".."


def first_page(
    found: Reading,
    entries: Sequence[Entry],
    output: str | None,
    is_whole: bool,
    deliver: Callable[[str], None],
    say: Callable[[str], None],
) -> None:
    """Write the site. `deliver` puts its first page into `output`, and the links are relative to that file.

    If the page does not go to a file, or shows only a part of the results, the places are embedded in the page and
    nothing else is written.
    """
    path = Path(os.path.abspath(output or "-"))
    folders = _folders(found, entries, path.parent)
    progress = Progress(say)
    packed = bundles(entries, _files(folders), lambda pieces: progress.through("drawing", pieces))
    listed = [(folder.link, in_a_sentence(folder.entries)) for folder in folders if folder.entries]
    is_file = output not in (None, "-") and (path.is_file() or not path.exists())
    if not (is_file and is_whole):
        deliver(page_in(Setting(packed, folders=listed), entries, None))
        return
    stored = _write_bundles(packed, path)
    deliver(page_in(Setting(stored, in_files=True, folders=listed), entries, None))
    merged = {entry.piece: entry for entry in entries}
    for folder in folders:
        if folder.lies_below:
            progress.stage(f"writing {folder.link.path}")
            root = "../" * len(folder.path.split("/"))
            setting = Setting(stored, in_files=True, root=root, first_page=Link(root + path.name, TITLE))
            own = [merged[entry.piece] for entry in folder.entries]
            _replace_page(folder, page_in(setting, folder.entries, folder.listing.title, own), say)


def _folders(found: Reading, entries: Sequence[Entry], top: Path) -> list[Folder]:
    folders = []
    for home in found.homes:
        if home.kind == "published" and home.store.on_disk and (listing := Listing.read(home.store)):
            path = Path(os.path.relpath(home.store.root, top)).as_posix()
            own = (entry for entry in entries if entry.piece in listing.claims)
            missing = missing_in_words(listing.shards)
            as_asked = [replace(one, asked=home.asked.get(one.piece) or one.asked, missing=missing) for one in own]
            folders.append(Folder(home, listing, path, as_asked))
    if not folders:
        raise BadInput("an index lists published folders on this machine, and those paths hold none")
    return sorted(folders, key=lambda folder: folder.path)


def _files(folders: Sequence[Folder]) -> Files:
    """For each piece, the certificates and the folders' pages that its place can link to."""
    certificates: dict[Piece, dict[Fact, str]] = defaultdict(dict)
    links: dict[Piece, list[Link]] = defaultdict(list)
    for folder in folders:
        loose = folder.home.store.within(CERTIFICATES)
        name_of = {loose.show(name): name for name in loose.entries()}  # each file's name, by its `Fact.source`
        for fact in folder.home.facts:
            if fact.source in name_of:
                certificates[fact.piece].setdefault(fact, f"{folder.path}/{CERTIFICATES}/{name_of[fact.source]}")
        for entry in folder.entries:
            links[entry.piece].append(folder.link)
    return Files(certificates, links)


def _write_bundles(packed: Mapping[int, str], page: Path) -> dict[int, tuple[str, str]]:
    """Write the places into files beside the page, in bundles of several pieces.

    Returns each bundle's path from the page, and a version that keeps a browser from using an older copy.
    """
    place = page.with_name(f"{page.stem}.places")
    check_place(str(place))
    store = Store.of(str(place))
    names = {number: f"{number:02}.js" for number in range(BUNDLES)}
    old = {number: store.read(name) for number, name in names.items()}
    for number, data in old.items():
        if data is not None and not data.startswith(BUNDLE_START.encode()):
            raise BadInput(f"{store.show(names[number])} is not ours; move it away")
    stored = {}
    for number, name in names.items():
        if number in packed:
            data = f'{BUNDLE_START}{number}] = "{packed[number]}";\n'.encode()
            if data != old[number]:
                store.write(name, data)
            stored[number] = f"{place.name}/{name}", hashlib.sha256(data).hexdigest()[:8]
        elif old[number] is not None:
            store.delete(name)
    return stored


def _replace_page(folder: Folder, html: str, say: Callable[[str], None]) -> None:
    """Replace a folder's page, unless the user has edited it.

    The folder's listing is not changed. So the new page carries its own checksum, by which the next publication
    recognises it.
    """
    store, data = folder.home.store, sealed(html)
    there = store.read(WEB_PAGE)
    if there is not None and not is_ours(there, folder.listing.pages.get(WEB_PAGE, ())):
        say(f"{store.show(WEB_PAGE)} is not as holey wrote it, so it is left alone; move it to get ours")
    elif there != data:
        store.write(WEB_PAGE, data)
