#!/usr/bin/env python3
"""Check a plan, with no code of the planner under test.

    benches/validate.py DOMAIN PROBLEM PLAN

Covers types, ADL, derived predicates, numbers and durative actions.
"""

from __future__ import annotations

import operator
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, product
from pathlib import Path
from typing import Any

from pddl import (
    Atom,
    Binding,
    Timed,
    Tree,
    Typed,
    alternatives,
    bind,
    conjuncts,
    is_sameness,
    read_plan,
    read_timed_plan,
    read_tree,
    section,
    sections,
    show,
    signed_predicates,
    typed_names,
    when,
)

TOLERANCE = 1e-6
DURATION_TOLERANCE = 0.002
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
UPDATES = {"increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/", "assign": None}
COMPARISONS: dict[str, Callable[[float], bool]] = {
    "<": lambda gap: gap < -TOLERANCE,
    ">": lambda gap: gap > TOLERANCE,
    "<=": lambda gap: gap <= TOLERANCE,
    ">=": lambda gap: gap >= -TOLERANCE,
    "=": lambda gap: abs(gap) <= TOLERANCE,
}
CONNECTIVES = {"and", "or", "not", "imply", "forall", "exists", *COMPARISONS}


class InvalidPlan(Exception):
    """The plan does not solve the problem; the message says where it breaks."""


class Undefined(InvalidPlan):
    """A number has no value."""


@dataclass
class State:
    facts: defaultdict[str, set[Atom]]
    numbers: dict[Atom, float]

    def copy(self) -> State:
        return State(defaultdict(set, {name: set(rows) for name, rows in self.facts.items()}), dict(self.numbers))


@dataclass
class Change:
    """What one instant of a step reads and writes."""

    reads: set[Atom] = field(default_factory=set)
    adds: set[Atom] = field(default_factory=set)
    deletes: set[Atom] = field(default_factory=set)
    updates: list[tuple[str, Atom, float]] = field(default_factory=list)

    def disturbs(self, other: Change) -> bool:
        numbers = {name for _, name, _ in self.updates}
        fixed = {name for kind, name, _ in other.updates if kind not in ("increase", "decrease")}
        return bool((self.adds | self.deletes | numbers) & other.reads or self.adds & other.deletes or numbers & fixed)


class Task:
    def __init__(self, domain: Path, problem: Path) -> None:
        self.domain, self.problem = read_tree(domain), read_tree(problem)
        parts = sections(self.domain, ":action") + sections(self.domain, ":durative-action")
        self.actions = {part[0]: dict(zip(part[1::2], part[2::2], strict=True)) for part in parts}
        self.is_temporal = any(":duration" in action for action in self.actions.values())
        self.goals = conjuncts(section(self.problem, ":goal")[0])
        self.metric = section(self.problem, ":metric")
        self.types = self._object_types()
        self.strata = self._strata()
        effects = show([action.get(":effect", []) for action in self.actions.values()])
        self.changing = set(re.findall(r"\(([^\s()]+)", effects)) | {h[0] for rules in self.strata for h, _ in rules}
        self._fixed: dict[tuple[str, tuple[int, ...]], dict[Atom, list[Atom]]] = {}
        self._reads: set[Atom] = set()
        self.init = State(defaultdict(set), {("total-cost",): 0.0})
        for fact in section(self.problem, ":init"):
            if fact[0] == "=":
                self.init.numbers[bind(fact[1], {})] = float(fact[2])
            elif fact[0] != "not":
                self.init.facts[fact[0]].add(tuple(fact))
        self.derive(self.init)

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

    def _strata(self) -> list[list[list[Any]]]:
        rules = sections(self.domain, ":derived")
        level = {head[0]: 0 for head, _ in rules}
        for _ in level:
            for head, body in rules:
                for name, positive in signed_predicates(body):
                    level[head[0]] = max(level[head[0]], level.get(name, -1) + (not positive))
        return [[rule for rule in rules if level[rule[0][0]] == at] for at in sorted(set(level.values()))]

    def parameters(self, name: str) -> Typed:
        return typed_names(self.actions[name].get(":parameters", []))

    def matches(self, variables: Typed, formula: list[Any], binding: Binding, state: State) -> Iterator[Binding]:
        """Every way to bind `variables` so that `formula` holds."""
        kinds = {name: set(wanted) for name, wanted in variables}
        outer = {name: value for name, value in binding.items() if name not in kinds}
        found, free, parts = [outer], set(kinds), conjuncts(formula)
        atoms = [part for part in parts if part[0] not in CONNECTIVES or is_sameness(part)]
        while found and free and (atoms := [atom for atom in atoms if free & set(atom)]):
            atom = min(atoms, key=lambda a: (free >= set(a[1:]), len(free & set(a)), len(state.facts[a[0]])))
            known = [at for at, term in enumerate(atom) if term not in free]
            fresh = [(at, term) for at, term in enumerate(atom) if term in free]
            rows = self._index(atom[0], tuple(known), state)
            found = [
                old | {term: row[at] for at, term in fresh}
                for old in found
                for row in rows.get(tuple(old.get(atom[at], atom[at]) for at in known), [])
                if all(self.types.get(row[at], set()) & kinds[term] for at, term in fresh)
            ]
            free -= set(atom)
        names = sorted(free)
        choices = [[o for o, has in self.types.items() if has & kinds[name]] for name in names]
        candidates = (old | dict(zip(names, values, strict=True)) for old in found for values in product(*choices))
        return (full for full in candidates if all(self.holds(part, full, state) for part in parts))

    def _index(self, predicate: str, positions: tuple[int, ...], state: State) -> dict[Atom, list[Atom]]:
        """A predicate's facts, by their values at `positions`."""
        if (predicate, positions) in self._fixed:
            return self._fixed[predicate, positions]
        index: dict[Atom, list[Atom]] = {}
        for row in [("=", name, name) for name in self.types] if predicate == "=" else state.facts[predicate]:
            index.setdefault(tuple(row[at] for at in positions), []).append(row)
        if predicate == "=" or predicate not in self.changing:
            self._fixed[predicate, positions] = index
        return index

    def value(self, term: Tree, binding: Binding, state: State) -> float:
        if isinstance(term, str) and re.match(r"-?[\d.]|\?duration", term):
            return float(binding.get(term, term))
        if isinstance(term, list) and term[0] in ARITHMETIC:
            first, *rest = (self.value(part, binding, state) for part in term[1:])
            if term[0] == "/" and 0 in rest:
                raise Undefined(f"{show(term)} divides by zero")
            for number in rest:
                first = ARITHMETIC[term[0]](first, number)
            return first if rest or term[0] != "-" else -first
        name = bind(term, binding)
        self._reads.add(name)
        if name not in state.numbers:
            raise Undefined(f"{show(name)} has no value")
        return state.numbers[name]

    def holds(self, formula: list[Any], binding: Binding, state: State) -> bool:
        head, *parts = formula or ["and"]
        if head in ("and", "or"):
            return (all if head == "and" else any)(self.holds(part, binding, state) for part in parts)
        if head == "not":
            return not self.holds(parts[0], binding, state)
        if head == "imply":
            return not self.holds(parts[0], binding, state) or self.holds(parts[1], binding, state)
        if head == "exists":
            return any(True for _ in self.matches(typed_names(parts[0]), parts[1], binding, state))
        if head == "forall":
            body = parts[1]
            breach = ["and", body[1], ["not", body[2]]] if body[:1] == ["imply"] else ["not", body]
            return not self.holds(["exists", parts[0], breach], binding, state)
        if head == "=" and all(isinstance(t, str) and binding.get(t, t) in self.types for t in parts):
            return len(set(bind(parts, binding))) == 1
        if head in COMPARISONS:
            try:
                return COMPARISONS[head](self.value(parts[0], binding, state) - self.value(parts[1], binding, state))
            except Undefined:
                return False
        atom = bind(formula, binding)
        self._reads.add(atom)
        return atom in state.facts[head]

    def derive(self, state: State) -> None:
        for stratum in self.strata:
            names = {head[0] for head, _ in stratum}
            rules = [(head, *way) for head, body in stratum for way in alternatives(body)]
            for name in names:
                state.facts[name] = set()
            grown = names
            while grown:
                sizes = {name: len(state.facts[name]) for name in names}
                for head, inner, parts in rules:
                    if grown is names or any(name in grown for name, _ in signed_predicates(["and", *parts])):
                        variables = typed_names(head[1:])
                        found = list(self.matches(variables + inner, ["and", *parts], {}, state))
                        state.facts[head[0]] |= {(head[0], *(b[name] for name, _ in variables)) for b in found}
                grown = {name for name in names if len(state.facts[name]) > sizes[name]}

    def _collect(self, effect: list[Any], binding: Binding, state: State, change: Change) -> None:
        for head, *parts in conjuncts(effect):
            if head == "forall":
                guard = parts[1][1] if parts[1][:1] == ["when"] else []
                for inner in list(self.matches(typed_names(parts[0]), guard, binding, state)):
                    self._collect(parts[1], inner, state, change)
            elif head == "when":
                if self.holds(parts[0], binding, state):
                    self._collect(parts[1], binding, state, change)
            elif head in UPDATES:
                name = bind(parts[0], binding)
                if head != "assign" and name not in state.numbers:
                    raise Undefined(f"{show(name)} has no value")
                change.updates.append((head, name, self.value(parts[1], binding, state)))
            elif head == "not":
                change.deletes.add(bind(parts[0], binding))
            else:
                change.adds.add(bind([head, *parts], binding))

    def binding(self, step: Atom) -> Binding:
        if step[0] not in self.actions or len(self.parameters(step[0])) != len(step) - 1:
            raise InvalidPlan(f"{show(step)}: no such action")
        for (_, kinds), name in zip(self.parameters(step[0]), step[1:], strict=True):
            if not self.types.get(name, set()) & set(kinds):
                raise InvalidPlan(f"{show(step)}: {name} is not a {kinds[0]}")
        return {variable: name for (variable, _), name in zip(self.parameters(step[0]), step[1:], strict=True)}

    def require(self, who: str, condition: list[Any], binding: Binding, state: State) -> None:
        for part in conjuncts(condition):
            if not self.holds(part, binding, state):
                raise InvalidPlan(f"{who} needs {show(part)}")

    def change(self, step: Atom, state: State, moment: str = "", duration: float = 0) -> Change:
        """What a step would do; for a durative one, at the `moment` `start` or `end`."""
        binding, action = self.binding(step) | {"?duration": str(duration)}, self.actions[step[0]]
        condition, effect = action.get(":precondition", []), action.get(":effect", [])
        if moment:
            condition, effect = when(moment, action.get(":condition", [])), when(moment, effect)
        change = Change()
        self._reads = change.reads
        self.require(show(step), condition, binding, state)
        self._collect(effect, binding, state, change)
        self._reads = set()
        return change

    def commit(self, changes: list[Change], state: State) -> None:
        """Deletes come before adds, and every number was read before any is written."""
        for change in changes:
            for atom in change.deletes:
                state.facts[atom[0]].discard(atom)
            for atom in change.adds:
                state.facts[atom[0]].add(atom)
            for kind, name, amount in change.updates:
                sign = UPDATES[kind]
                state.numbers[name] = ARITHMETIC[sign](state.numbers[name], amount) if sign else amount
        self.derive(state)

    def apply(self, step: Atom, state: State) -> None:
        self.commit([self.change(step, state)], state)

    def score(self, state: State, time: float) -> float:
        self.require("the goal", ["and", *self.goals], {}, state)
        state.numbers[("total-time",)] = time
        return self.value(self.metric[1], {}, state) if self.metric else time

    def check(self, plan: list[Atom]) -> float:
        """Return the plan's metric, or its length if there is none; or raise InvalidPlan."""
        state = self.init.copy()
        for step in plan:
            self.apply(step, state)
        return self.score(state, len(plan))

    def check_timed(self, plan: list[Timed]) -> float:
        """The same for a plan with times. Without a metric, return the time at which it ends."""
        state, events = self.init.copy(), []
        for start, step, duration in plan:
            self.binding(step)
            moments = [(start, "start"), (start + duration, "end")]
            moments = moments if ":duration" in self.actions[step[0]] else [(start, "")]
            events += [(round(time, 5), step, moment, duration) for time, moment in moments]
        running: list[tuple[Atom, float]] = []
        for time, group in groupby(sorted(events), key=lambda event: event[0]):
            changes: list[Change] = []
            for _, step, moment, duration in group:
                if moment == "start":
                    self._check_duration(step, duration, state)
                    running.append((step, duration))
                elif moment == "end":
                    running.remove((step, duration))
                change = self.change(step, state, moment, duration)
                if any(change.disturbs(other) or other.disturbs(change) for other in changes):
                    raise InvalidPlan(f"{show(step)} interferes with another step at {time}")
                changes.append(change)
            self.commit(changes, state)
            for step, _ in running:
                condition = when("all", self.actions[step[0]].get(":condition", []))
                self.require(f"at {time}, {show(step)}", condition, self.binding(step), state)
        return self.score(state, max((event[0] for event in events), default=0))

    def _check_duration(self, step: Atom, duration: float, state: State) -> None:
        for relation, _, term in conjuncts(self.actions[step[0]][":duration"]):
            gap = duration - self.value(term, self.binding(step), state)
            if abs(gap) > DURATION_TOLERANCE and not COMPARISONS[relation](gap):
                raise InvalidPlan(f"{show(step)} cannot last {duration}")

    def check_text(self, text: str) -> float:
        return self.check_timed(read_timed_plan(text)) if self.is_temporal else self.check(read_plan(text))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    domain_file, problem_file, plan_file = map(Path, sys.argv[1:])
    try:
        print(f"valid, cost {Task(domain_file, problem_file).check_text(plan_file.read_text()):g}")
    except InvalidPlan as why:
        sys.exit(f"invalid: {why}")
