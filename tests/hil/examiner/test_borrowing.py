"""A railroad borrows nothing that its own book contradicts."""

import tomllib
from pathlib import Path

from hil.files.rules import citations
from hil.files.rules.citations import citations_of, orders_of, unreviewed


def test_all_that_cp_borrows_has_been_held_against_its_book():
    remedy = "read CP's rules on it; then in cp.toml drop it, cite CP's, or list it as reviewed"
    assert unreviewed("cp") == set(), remedy


def test_cp_drops_only_what_csx_has_and_lists_nothing_twice():
    cp = tomllib.loads((Path(citations.__file__).with_name("profiles") / "cp.toml").read_text())
    named = cp["drops"] + cp["reviewed"]
    assert set(cp["drops"]) <= {*citations_of("csx"), *orders_of("csx")}
    assert len(named) == len(set(named))
