"""Every name of the last release still works. The build checks its Java classes."""

import builtins
import inspect

import pytest

import sparkpwl
from surface import KINDS, python_names, recorded


@pytest.mark.parametrize("kind", KINDS)
def test_no_released_name_is_gone(classic, kind):
    released = recorded(kind)
    assert released
    current = set(KINDS[kind](classic))
    gone = [old for old in released if not any(serves(new, old) for new in current)]
    assert not gone, f"Released, and now gone or changed ({kind}): {'; '.join(gone)}"


def test_import_star_brings_every_released_name_that_hides_no_builtin():
    imported = {}
    exec("from sparkpwl import *", imported)
    assert not imported.keys() & vars(builtins).keys()
    released = {line.partition("(")[0] for line in recorded("python-names")}
    left_out = {name for name in released - imported.keys() if name.isidentifier()}
    assert left_out == {"eval", "__version__"}


def test_the_gate_misses_a_name_outside_all_once_it_is_gone(monkeypatch):
    assert "eval(x, table)" in python_names(None)
    monkeypatch.delattr(sparkpwl, "eval")
    assert "eval(x, table)" not in python_names(None)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("f(x, a=...)", "f(x, a=..., b=..., *, c=...)", True),
        ("f(x, a)", "f(x, a=...)", True),
        ("f(x, *, a=...)", "f(x, b=..., a=...)", True),
        ("f(x, /)", "f(y)", True),
        ("f(**a)", "f(**b)", True),
        ("f(x)", "g(x)", False),
        ("f(x)", "f", False),
        ("f", "f(self)", False),
        ("f(x)", "f(y)", False),
        ("f(x)", "f(x, /)", False),
        ("f(x)", "f(x, *, a)", False),
        ("f(x, a=...)", "f(x, a)", False),
        ("f(x, a=...)", "f(x, *, a=...)", False),
        ("f(x, a=...)", "f(x, b=..., a=...)", False),
        ("f(x, *, a=...)", "f(x, **others)", False),
        ("f(x, *more)", "f(x)", False),
        ("f(x, **more)", "f(x)", False),
    ],
)
def test_a_signature_may_only_grow(old, new, expected):
    assert serves(new, old) == expected


def serves(new: str, old: str) -> bool:
    """Whether two lines name the same thing, and each call that suited `old` suits `new`."""
    if "(" not in old or not new.startswith(old[: old.index("(") + 1]):
        return new == old
    before, after = parse(old), parse(new)
    kept = [counterpart(parameter, place, after) for place, parameter in enumerate(before)]
    required = [now for was, now in zip(before, kept, strict=True) if is_required(was)]
    return None not in kept and all(now in required for now in after if is_required(now))


def counterpart(
    old: inspect.Parameter, place: int, after: list[inspect.Parameter]
) -> inspect.Parameter | None:
    """The parameter that now takes what `old` took, however it was passed."""
    match old.kind:
        case old.POSITIONAL_ONLY:
            found = [p for p in after[place : place + 1] if p.kind <= p.POSITIONAL_OR_KEYWORD]
        case old.POSITIONAL_OR_KEYWORD:
            found = [
                p for p in after[place : place + 1] if (p.name, p.kind) == (old.name, old.kind)
            ]
        case old.KEYWORD_ONLY:
            by_name = (old.KEYWORD_ONLY, old.POSITIONAL_OR_KEYWORD)
            found = [p for p in after if p.name == old.name and p.kind in by_name]
        case _:
            found = [p for p in after if p.kind == old.kind]
    return found[0] if found else None


def is_required(parameter: inspect.Parameter) -> bool:
    starred = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    return parameter.default is parameter.empty and not starred


def parse(line: str) -> list[inspect.Parameter]:
    function = eval(f"lambda {line[line.index('(') + 1 : -1]}: None")
    return list(inspect.signature(function).parameters.values())
