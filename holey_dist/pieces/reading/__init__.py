"""Turns the text that a person writes into pieces and figures. Reading never drops or joins anything on a guess.

Many notations are accepted, so a text can be ambiguous. For example, `[[1,0],[1,1]]` may be two rows or two cells.
These files use the following terms:

- A *reading* is one thing that a text may mean.
- A *guess* is a reading that is too doubtful ever to be accepted, but that the writer may have meant.
- A *mark* is a character that stands for a cell, such as `1`, `#` or `.`.
- A *ruler* is a line such as `#####` or `---`, which may only be there to separate other lines.
- A *block* is a run of lines between empty lines, in a file of many pieces.
- A *label* is a line that names or numbers the piece below it.

`choose`, in `choice.py`, accepts a text only if it has exactly one sensible reading, and that is not a guess. The other
files only propose readings, and never pick one:

| file           | what it knows                                                                |
| -------------- | ---------------------------------------------------------------------------- |
| `marks.py`     | the characters of pictures                                                   |
| `lines.py`     | how a text becomes lines, without quotes and a spreadsheet's padding         |
| `comments.py`  | which `#` begins a comment for certain, and which may be a cell              |
| `notes.py`     | which comments may be rows in `#` with a note after them                     |
| `groups.py`    | which separators, comments and rulers may stand between whole pieces         |
| `pasted.py`    | what other programs print, and the values that Python passes                 |
| `notations.py` | the cells of rows, coordinates and hex rows, once the notation is known      |
| `shapes.py`    | the readings of a text that should be one piece or one figure                |
| `labels.py`    | which lines of a file of many pieces may be labels                           |
| `several.py`   | how one picture may be several pieces                                        |
| `blocks.py`    | whether a block of such a file looks like a list or like a picture           |
| `layout.py`    | what the file as a whole says about its blocks                               |
| `parts.py`     | the readings of each block                                                   |
| `lists.py`     | the pieces of the whole file, and the note about its labels                  |
| `words.py`     | sets that are written as `U+X once`, or as several arguments                 |

docs/pieces.md describes the same rules for users.
"""
