"""The changes that turn a problem and its plan into a repair case. A case's suffix names its change."""

import random
from collections.abc import Callable
from typing import Any

from pddl import Atom, conjuncts, read_plan
from validate import State, Task

Goals = list[list[Any]]
# A plan file, one step to a line.
Lines = list[str]
Replan = Callable[[Goals], Lines | None]
# The new initial state and goals, and the plan from before the change if there is one.
Changed = tuple[State, Goals, Lines | None]


def run_quarter(task: Task, plan: Lines) -> tuple[State, Lines]:
    state, done = task.init.copy(), len(plan) // 4
    for step in read_plan("".join(plan[:done])):
        task.apply(step, state)
    return state, plan[done:]


def drift(task: Task, plan: Lines, rng: random.Random, replan: Replan) -> Changed | None:
    """A quarter of the plan has run, then something else moved the world."""
    state, rest = run_quarter(task, plan)
    planned = set(read_plan("".join(rest)))
    for _ in range(rng.choice([2, 3, 5])):
        steps = sorted(
            step
            for name, action in task.actions.items()
            for found in task.matches(task.parameters(name), action.get(":precondition", []), {}, state)
            if (step := (name, *(found[variable] for variable, _ in task.parameters(name)))) not in planned
        )
        if steps:
            name = rng.choice(sorted({s[0] for s in steps}))
            task.apply(rng.choice([s for s in steps if s[0] == name]), state)
    return state, task.goals, rest


def short(task: Task, plan: Lines, rng: random.Random, replan: Replan) -> Changed | None:
    """A quarter of the plan has run, and a quantity that the rest uses up is lower than it should be."""
    state, rest = run_quarter(task, plan)
    ahead, spent = state.copy(), set()
    for step in read_plan("".join(rest)):
        change = task.change(step, ahead)
        spent |= {name for kind, name, _ in change.updates if kind == "decrease" and state.numbers.get(name, 0) > 0}
        task.commit([change], ahead)
    if not spent:
        return None
    name = rng.choice(sorted(spent))
    state.numbers[name] = float(int(state.numbers[name] * rng.uniform(0.3, 0.8)))
    return state, task.goals, rest


def more(task: Task, plan: Lines, rng: random.Random, replan: Replan) -> Changed | None:
    """New goals arrive."""
    late = rng.sample(task.goals, max(1, len(task.goals) // 8))
    return task.init, task.goals, replan([g for g in task.goals if g not in late])


def swap(task: Task, plan: Lines, rng: random.Random, replan: Replan) -> Changed | None:
    """One goal is withdrawn and another arrives."""
    if len(task.goals) < 3:
        return None
    late, withdrawn = rng.sample(task.goals, 2)
    return task.init, [g for g in task.goals if g != withdrawn], replan([g for g in task.goals if g != late])


def loss(task: Task, plan: Lines, rng: random.Random, replan: Replan) -> Changed | None:
    """A fixed fact the plan relied on is gone: a road closes, a tool breaks."""
    needed: set[Atom] = set()
    for step in read_plan("".join(plan)):
        action, binding = task.actions[step[0]], task.binding(step)
        needs = conjuncts(action.get(":precondition", [])) + [c[2] for c in conjuncts(action.get(":condition", []))]
        atoms = [need for need in needs if all(isinstance(term, str) for term in need) and need[0] not in task.changing]
        needed |= {tuple(binding.get(term, term) for term in atom) for atom in atoms}
    used = sorted(fact for fact in needed if fact in task.init.facts[fact[0]])
    if not used:
        return None
    state, lost = task.init.copy(), rng.choice(used)
    state.facts[lost[0]].remove(lost)
    return state, task.goals, plan
