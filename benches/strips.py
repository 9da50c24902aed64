"""A small PDDL reader and plan checker that shares no code with the planner under test.

Covers STRIPS with types, constants, negative preconditions, equality and action costs.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# A name, or a list of trees. Only its place in the file says which.
Tree = Any
Atom = tuple[str, ...]
Literal = tuple[bool, Atom]
Typed = list[tuple[str, list[str]]]


class InvalidPlan(Exception):
    """The plan does not solve the problem; the message says where it breaks."""


def read_tree(path: Path) -> list[Tree]:
    text = re.sub(r";[^\n]*", "", path.read_text(encoding="latin-1").lower())
    stack: list[list[Tree]] = [[]]
    for token in re.findall(r"[()]|\??[^\s()?]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        else:
            stack[-1].append(token)
    return list(stack[0][0])


def section(tree: list[Tree], key: str) -> list[Tree]:
    return next((part[1:] for part in tree if isinstance(part, list) and part[:1] == [key]), [])


def typed_names(items: list[Tree]) -> Typed:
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


def conjuncts(formula: list[Tree]) -> list[list[Tree]]:
    if formula[:1] == ["and"]:
        return [leaf for part in formula[1:] for leaf in conjuncts(part)]
    return [formula] if formula else []


def literal(formula: list[Tree]) -> Literal:
    positive = formula[0] != "not"
    atom = formula if positive else formula[1]
    if any(isinstance(term, list) for term in atom):
        raise NotImplementedError(f"not STRIPS: {formula[0]}")
    return positive, tuple(atom)


def holds(condition: Literal, state: set[Atom]) -> bool:
    positive, atom = condition
    return positive == (atom[1] == atom[2] if atom[0] == "=" else atom in state)


@dataclass
class Action:
    parameters: Typed
    preconditions: list[Literal]
    effects: list[Literal]
    costs: list[Tree]


class Task:
    def __init__(self, domain: Path, problem: Path) -> None:
        self.domain, self.problem = read_tree(domain), read_tree(problem)
        self.actions = {
            part[1]: self._action(dict(zip(part[2::2], part[3::2], strict=True)))
            for part in self.domain
            if part[:1] == [":action"]
        }
        facts = section(self.problem, ":init")
        self.init = {tuple(fact) for fact in facts if fact[0] not in ("=", "not")}
        self.numbers = {tuple(fact[1]): float(fact[2]) for fact in facts if fact[0] == "="}
        self.goals = [literal(goal) for goal in conjuncts(section(self.problem, ":goal")[0])]
        self.has_costs = bool(section(self.problem, ":metric"))
        self.types = self._object_types()

    @staticmethod
    def _action(fields: dict[str, Tree]) -> Action:
        effects = conjuncts(fields.get(":effect", []))
        return Action(
            typed_names(fields.get(":parameters", [])),
            [literal(part) for part in conjuncts(fields.get(":precondition", []))],
            [literal(part) for part in effects if part[0] != "increase"],
            [part[2] for part in effects if part[0] == "increase"],
        )

    def _object_types(self) -> dict[str, set[str]]:
        parents = typed_names(section(self.domain, ":types"))
        types: dict[str, set[str]] = {}
        objects = typed_names(section(self.domain, ":constants")) + typed_names(section(self.problem, ":objects"))
        for name, kinds in objects:
            known = types.setdefault(name, {"object"})
            fresh = set(kinds)
            while fresh:
                known |= fresh
                fresh = {up for kind, ups in parents if kind in fresh for up in ups} - known
        return types

    def ground(self, step: Atom) -> tuple[list[Literal], list[Literal], float]:
        """Return the preconditions, effects and cost of one step."""
        action = self.actions.get(step[0])
        if action is None or len(action.parameters) != len(step) - 1:
            raise InvalidPlan(f"{show(step)}: no such action")
        for (_, kinds), name in zip(action.parameters, step[1:], strict=True):
            if not self.types.get(name, set()) & set(kinds):
                raise InvalidPlan(f"{show(step)}: {name} is not a {kinds[0]}")
        binding = {variable: name for (variable, _), name in zip(action.parameters, step[1:], strict=True)}

        def bind(atom: Tree) -> Atom:
            return tuple(binding.get(term, term) for term in atom)

        cost = sum(self.numbers.get(bind(c), 0) if isinstance(c, list) else float(c) for c in action.costs)
        return (
            [(sign, bind(atom)) for sign, atom in action.preconditions],
            [(sign, bind(atom)) for sign, atom in action.effects],
            cost if self.has_costs else 1,
        )

    def apply(self, step: Atom, state: set[Atom]) -> float:
        """Change `state` in place, deletes before adds, and return the step's cost."""
        preconditions, effects, cost = self.ground(step)
        for condition in preconditions:
            if not holds(condition, state):
                raise InvalidPlan(f"{show(step)} needs {show_literal(condition)}")
        state.difference_update(atom for sign, atom in effects if not sign)
        state.update(atom for sign, atom in effects if sign)
        return cost

    def check(self, plan: list[Atom]) -> float:
        """Return the plan's cost, or raise InvalidPlan."""
        state = set(self.init)
        cost = sum(self.apply(step, state) for step in plan)
        for goal in self.goals:
            if not holds(goal, state):
                raise InvalidPlan(f"goal {show_literal(goal)} is not reached")
        return cost


def show(tree: Tree) -> str:
    return tree if isinstance(tree, str) else "(" + " ".join(map(show, tree)) + ")"


def show_literal(condition: Literal) -> str:
    return show(condition[1]) if condition[0] else f"(not {show(condition[1])})"


def read_plan(text: str) -> list[Atom]:
    """Read `(action args)` lines; lines with a `TIME:` prefix are put in time order."""
    steps = re.findall(r"^\s*(?:([\d.]+)\s*:)?\s*\(([^()]*)\)", text.lower(), re.MULTILINE)
    return [tuple(body.split()) for _, body in sorted(steps, key=lambda step: float(step[0] or 0))]


def distance(old: list[Atom], new: list[Atom]) -> int:
    """Actions added plus actions removed (Fox, Gerevini, Long and Serina, ICAPS 2006)."""
    before, after = Counter(old), Counter(new)
    return (before - after).total() + (after - before).total()
