"""The sweep for a start, with all the states of a row held as one minimal automaton over the columns."""
