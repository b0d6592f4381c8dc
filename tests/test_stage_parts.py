"""What a stage's result depends on: its code, its declared settings and files, and the compiled models."""

import os
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT

from catchbook._workflow import code_hash


@pytest.mark.parametrize(
    "statement, is_followed",
    [
        ("from . import second", True),
        ("from .second import VALUE", True),
        ("from ..inner.second import VALUE", True),
        ("import os, catchbook.inner.second as other", True),
        ("from catchbook.inner import (\n    first,\n    second,\n)", True),
        ("def later():\n    try: import catchbook.inner.second\n    finally: pass", True),
        ("# import catchbook.inner.second", False),
    ],
)
def test_the_hash_follows_every_form_of_import(tmp_path, monkeypatch, statement, is_followed):
    (inner := tmp_path / "catchbook/inner").mkdir(parents=True)
    (inner / "first.py").write_text(statement)
    (script := tmp_path / "script.py").write_text("from catchbook.inner.first import anything")
    monkeypatch.setattr(code_hash, "PACKAGE", inner.parent)

    def forget():
        for function in vars(code_hash).values():
            getattr(function, "cache_clear", int)()

    hashes = set()
    for value in (1, 2):
        (inner / "second.py").write_text(f"VALUE = {value}")
        forget()
        hashes.add(code_hash.code_hash(script))
    forget()
    assert len(hashes) == 1 + is_followed


def test_an_undeclared_setting_raises_however_it_is_read():
    from catchbook._settings.declared import DeclaredSettings

    from catchbook._settings.stock import IngestSettings

    settings = DeclaredSettings.of({"price": 9, "first_year": 1990}, ["first_year", "cost"])
    assert (settings.first_year, settings.cost) == (1990, None)
    for read in (
        lambda: settings.price,
        lambda: getattr(settings, "discount", 0),
        lambda: settings.years_kept(),
        lambda: settings.slice(IngestSettings),
        lambda: settings.model_copy(update={"cost": 1}).price,
    ):
        with pytest.raises(LookupError, match="rule's `params`"):
            read()


def test_an_undeclared_stage_raises(tmp_path):
    from catchbook._results import StockResults

    (tmp_path / "ledger").mkdir()
    (tmp_path / "ledger/stage.json").write_text('{"findings": {"currency": "EUR"}}')
    assert StockResults(tmp_path, ["ledger"]).findings("ledger") == {"currency": "EUR"}
    with pytest.raises(LookupError, match="rule's `input`"):
        StockResults(tmp_path, []).table("ledger/money")


def compiled_pair():
    """A function, and one that takes it as an argument, as the sampler takes the density."""
    from catchbook._models.machine_code import compiled

    square = compiled("square", [], lambda: (lambda x: (x * x).sum(), (np.ones(2),)))
    twice = compiled("twice", [], lambda: (lambda f, x: 2 * f(x), (square, np.ones(2))))
    return square(np.array([3.0, 4.0])), twice(square, np.array([3.0, 4.0]))


@pytest.mark.parametrize("private", ["_reduce", "_rebuild"])
def test_a_model_is_compiled_where_numbas_private_parts_fail(tmp_path, monkeypatch, private):
    from numba.core.compiler import CompileResult

    monkeypatch.setenv("CATCHBOOK_CACHE", str(tmp_path))
    monkeypatch.delattr(CompileResult, private)
    with pytest.warns(UserWarning, match="compiled each time"):
        assert compiled_pair() == (25, 50)


def test_a_model_is_compiled_where_its_file_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHBOOK_CACHE", str(tmp_path))
    assert compiled_pair() == (25, 50)
    (path,) = tmp_path.glob("square-*.pickle")
    path.write_bytes(path.read_bytes()[:100])
    with pytest.warns(UserWarning, match="compiled each time"):
        assert compiled_pair() == (25, 50)


@pytest.mark.skipif(sys.platform != "linux", reason="the variable is Linux's")
def test_the_cache_is_where_the_system_keeps_caches(tmp_path):
    code = "from catchbook._cache import cache_folder; print(cache_folder())"
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "CATCHBOOK_CACHE": ""}
    said = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True, cwd=ROOT)
    assert said.strip() == str(tmp_path / "catchbook")
