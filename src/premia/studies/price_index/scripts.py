"""Where the scripts lie that screen and pair sales."""

from pathlib import Path

SQL = Path(__file__).with_name("sql")
