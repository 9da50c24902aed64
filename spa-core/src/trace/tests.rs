use fastrand::Rng;

use super::Trace;
use crate::meter::{Meter, finish};
use crate::model::{Call, Instance};
use crate::operators::{Detail, Lit};
use crate::testing::{calls, problem, random_calls, random_problem, shortest_plan, simulate};

/// Which steps serve, and the open conditions, worked out from whole states with no links.
fn by_definition(trace: &Trace) -> (Vec<bool>, Vec<(usize, Lit)>) {
    let (operators, len) = (&trace.operators, trace.len());
    let facts = (0..operators.facts.len()).map(|fact| Lit::of(fact, true));
    let mut states =
        vec![facts.map(|lit| operators.facts.holds_initially(lit)).collect::<Vec<_>>()];
    for op in trace.ops() {
        let mut state = states[states.len() - 1].clone();
        operators.get(op).effects.iter().for_each(|lit| state[lit.fact()] = lit.is_positive());
        states.push(state);
    }
    let (mut serves, mut needed, mut open) = (vec![true; len + 1], vec![], vec![]);
    for position in (0..=len).rev() {
        if position < len {
            let effects = operators.get(trace.op(position)).effects;
            let is_useful = |lit: &Lit| needed.contains(lit) && !lit.holds_in(&states[position]);
            serves[position] = effects.iter().any(is_useful);
            needed.retain(|lit| !(serves[position] && effects.contains(lit)));
        }
        for read in trace.reads(position).filter(|_| serves[position]) {
            needed.push(read.lit);
            if !read.lit.holds_in(&states[position]) {
                let is_written = |at| trace.writes(at).any(|it| it.lit.fact() == read.lit.fact());
                open.retain(|&(later, lit)| lit != read.lit || (position..later).any(is_written));
                open.push((position, read.lit));
            }
        }
    }
    open.sort_unstable();
    (serves, open)
}

#[test]
fn any_edits_leave_the_trace_of_the_edited_plan() {
    let (mut random, meter, mut trace) =
        (Rng::with_seed(3), Meter::new(usize::MAX), Trace::default());
    for round in 0..400 {
        let problem = random_problem(&mut random);
        let detail = if round % 2 == 0 { Detail::Search } else { Detail::Full };
        let mut steps = random_calls(&mut random, &problem, 12);
        steps.extend(shortest_plan(&problem).unwrap_or_default());
        finish(trace.load(&problem, &steps, detail, &meter));
        let ops: Vec<_> = trace.ops().collect();
        let mut model = ops.clone();
        for _ in 0..40 {
            for _ in 0..random.usize(..4) {
                let position = random.usize(..=model.len());
                if position < model.len() && random.bool() {
                    model.remove(position);
                    trace.remove(position);
                } else if let Some(&op) = random.choice(&ops) {
                    model.insert(position, op);
                    trace.insert(position, op);
                }
            }
            finish(trace.settle(&meter, |_| {}));
            assert!(trace.ops().eq(model.iter().copied()), "round {round}");
            let serves = (0..=trace.len()).map(|position| trace.serves(position)).collect();
            let mut open: Vec<_> = trace.open().iter().map(|it| (it.position, it.lit)).collect();
            assert!(open.is_sorted_by_key(|open| open.0), "round {round}");
            open.sort_unstable();
            assert_eq!((serves, open), by_definition(&trace), "round {round}");
        }
    }
}

/// A walk of `length` steps, each of which also restates a fact that the goal needs.
fn walk(length: usize) -> (Instance, Vec<Call>) {
    let places: String = (0..=length).map(|at| format!("p{at} ")).collect();
    let actions = ["go(x,y): at(x) awake -> at(y) !at(x) !rested", "nap: -> rested !awake"];
    let line = problem(&actions, &places, "at(p0) awake rested", &format!("at(p{length}) !rested"));
    let steps: String = (0..length).map(|at| format!("go(p{at},p{}) ", at + 1)).collect();
    let steps = calls(&line, &steps);
    (line, steps)
}

#[test]
fn an_edit_takes_the_same_work_in_a_plan_of_any_length() {
    let [short, long] = [50, 2000].map(|length| {
        let ((line, steps), meter) = (walk(length), Meter::new(usize::MAX));
        let mut trace = Trace::of(&line, &steps);
        let mut repeat_a_step = || {
            trace.insert(20, trace.op(20));
            finish(trace.settle(&meter, |_| {}));
            trace.remove(20);
            finish(trace.settle(&meter, |_| {}));
            meter.spent()
        };
        let first = repeat_a_step();
        repeat_a_step() - first
    });
    assert_eq!(short, long);
}

#[test]
fn elimination_leaves_a_valid_plan_from_which_no_step_can_be_left_out() {
    let (mut random, meter, mut shortened) = (Rng::with_seed(4), Meter::new(usize::MAX), 0);
    for round in 0..1500 {
        let problem = random_problem(&mut random);
        let mut steps = random_calls(&mut random, &problem, 8);
        steps.extend(shortest_plan(&problem).unwrap_or_default());
        let runnable = |steps: &[Call]| {
            let mut trace = Trace::default();
            finish(trace.load(&problem, steps, Detail::Search, &meter));
            finish(trace.drop_blocked(&meter));
            trace
        };
        let mut trace = runnable(&steps);
        let before = finish(trace.calls(&meter));
        assert_eq!(trace.can_run(trace.len()), simulate(&problem, &before).is_some());
        if !trace.can_run(trace.len()) {
            continue;
        }
        finish(trace.eliminate(|_, _| true, |_, _| true, &meter));
        let after = finish(trace.calls(&meter));
        assert!(simulate(&problem, &after).is_some(), "round {round}");
        for left_out in 0..after.len() {
            let rest = runnable(&[&after[..left_out], &after[left_out + 1..]].concat());
            assert!(!rest.can_run(rest.len()), "round {round}");
        }
        shortened += usize::from(after.len() < before.len());
    }
    assert!(shortened > 100, "{shortened}");
}
