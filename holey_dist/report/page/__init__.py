"""Results as a web page.

The same code makes the page of a report, the page of a published folder, and the first page of several folders.

A page has two kinds of view. Its *home* has the main results (the *news*), a search and the list of pieces. Each piece
also has a *place*: a view with an address of its own, which shows all that is known of that piece. `page.py` builds the
home, `places.py` builds the places, and the files in `script/` show both in the browser.
"""
