"""Reads the data that a web page of results holds, for tests that need no browser."""

import base64
import json
import re
import zlib


def page_data(html):
    return json.loads(re.search(r'<script type="application/json" id="data">(.*?)</script>', html, re.DOTALL)[1])


def places(html):
    """The data of each piece's view, or *place*, by the piece's name.

    The bundles of places must be within the page, and not in separate files.
    """
    bundles = (json.loads(zlib.decompress(base64.b64decode(text))) for text in page_data(html)["bundles"].values())
    return {name: place for bundle in bundles for name, place in bundle.items()}
