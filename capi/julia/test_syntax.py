"""Parses the package, for machines that have no Julia to run it."""

from pathlib import Path

import pytest
import tree_sitter
import tree_sitter_julia

parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_julia.language()))
sources = sorted(path for path in Path(__file__).parent.rglob("*.jl") if path.is_file())


@pytest.mark.parametrize("path", sources, ids=lambda p: p.name)
def test_parses(path):
    assert not parser.parse(path.read_bytes()).root_node.has_error
    assert parser.parse(path.read_bytes() + b"\nf(x = ").root_node.has_error
