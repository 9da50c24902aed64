"""Read PDDL files as nested lists, take their formulas apart, and read plan files."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

Atom = tuple[str, ...]
Binding = dict[str, str]
Tree = str | Sequence[Any]
Typed = list[tuple[str, list[str]]]
Timed = tuple[float, Atom, float]


def read_tree(path: Path) -> list[Any]:
    text = re.sub(r";[^\n]*", "", path.read_text(encoding="latin-1").lower())
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|\??[^\s()?]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        else:
            stack[-1] += ["-", token[1:]] if re.match(r"-[a-z]", token) else [token]
    return list(next(tree for tree in stack[0] if tree[:1] == ["define"]))


def sections(tree: list[Any], key: str) -> list[list[Any]]:
    return [part[1:] for part in tree if isinstance(part, list) and part[:1] == [key]]


def section(tree: list[Any], key: str) -> list[Any]:
    return next(iter(sections(tree, key)), [])


def typed_names(items: list[Any]) -> Typed:
    """Turn `a b - t c` into [(a, [t]), (b, [t]), (c, [object])]."""
    typed: Typed = []
    waiting: list[str] = []
    stream = iter(items)
    for item in stream:
        if item == "-":
            kind = next(stream)
            typed += [(name, kind[1:] if isinstance(kind, list) else [kind]) for name in waiting]
            waiting = []
        else:
            waiting.append(item)
    return typed + [(name, ["object"]) for name in waiting]


def conjuncts(formula: list[Any]) -> list[list[Any]]:
    if formula[:1] == ["and"]:
        return [leaf for part in formula[1:] for leaf in conjuncts(part)]
    return [formula] if formula else []


def when(moment: str, formula: list[Any]) -> list[Any]:
    """The part of a durative action's condition or effect at `start`, `all` or `end`."""
    if formula[:1] == ["forall"]:
        return [*formula[:2], when(moment, formula[2])]
    if formula[:1] == ["and"]:
        return ["and", *(when(moment, part) for part in formula[1:])]
    if formula[:1] == ["when"]:
        raise NotImplementedError("a conditional effect that spans a durative action")
    return formula[2] if formula[1:2] == [moment] else ["and"]


def bind(atom: Tree, binding: Binding) -> Atom:
    return (atom,) if isinstance(atom, str) else tuple(binding.get(term, term) for term in atom)


def is_sameness(formula: list[Any]) -> bool:
    return formula[0] == "=" and all(isinstance(term, str) and not re.match(r"-?[\d.]", term) for term in formula)


def alternatives(formula: list[Any]) -> list[tuple[Typed, list[Any]]]:
    """A formula as a choice among conjunctions, each with the variables that its `exists` bring."""
    head, *parts = formula or ["and"]
    if head == "or":
        return [way for part in parts for way in alternatives(part)]
    if head == "exists":
        return [(typed_names(parts[0]) + inner, rest) for inner, rest in alternatives(parts[1])]
    if head == "and":
        joined = [
            ([v for inner, _ in ways for v in inner], [f for _, rest in ways for f in rest])
            for ways in product(*map(alternatives, parts))
        ]
        if all(len(dict(inner)) == len(inner) for inner, _ in joined):
            return joined
    return [([], [formula])]


def signed_predicates(formula: list[Any], positive: bool = True) -> Iterator[tuple[str, bool]]:
    head = formula[0] if formula else "and"
    if head in ("forall", "exists"):
        yield from signed_predicates(formula[2], positive)
    elif head in ("and", "or", "not", "imply"):
        for at, part in enumerate(formula[1:]):
            yield from signed_predicates(part, positive != (head in ("not", "imply") and at == 0))
    else:
        yield head, positive


def show(tree: Tree) -> str:
    return tree if isinstance(tree, str) else "(" + " ".join(map(show, tree)) + ")"


def read_timed_plan(text: str) -> list[Timed]:
    """Read lines of the form `TIME: (action args) [DURATION]`, both numbers optional, in time order."""
    lines = re.findall(r"^\s*(?:([\d.]+)\s*:)?\s*\(([^()]*)\)[ \t]*(?:\[(?:d:)?([\d.]+))?", text.lower(), re.MULTILINE)
    steps = [(float(start or 0), tuple(body.split()), float(duration or 0)) for start, body, duration in lines]
    return sorted(steps, key=lambda step: step[0])


def read_plan(text: str) -> list[Atom]:
    return [step for _, step, _ in read_timed_plan(text)]
