"""Runs the SQL in its argument, as a user's script would."""

import sys

import duckdb

duckdb.connect(config={"preserve_insertion_order": False}).execute(sys.argv[1])
