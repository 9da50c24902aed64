//! A long old plan that is broken keeps to the limits.

use std::pin::pin;
use std::task::{Context, Waker};

use super::*;
use crate::testing::{calls, problem};
use crate::{Limit, Planner};

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

#[test]
fn no_stretch_between_pauses_is_quadratic_in_the_steps() {
    const STEPS: usize = 800;
    let road =
        |at| if at == STEPS / 2 { String::new() } else { format!("road(p{at},p{})", at + 1) };
    let world = problem(
        &["drive(a,b): at(a) road(a,b) -> at(b) !at(a)"],
        &list(STEPS + 1, |at| format!("p{at}")),
        &(list(STEPS, road) + " at(p0)"),
        &format!("at(p{STEPS})"),
    );
    let old = calls(&world, &list(STEPS, |at| format!("drive(p{at},p{})", at + 1)));
    let watched = Planner::new().observer(|_| {}).options.control;
    for (strategy, control) in STRATEGIES.into_iter().flat_map(|strategy| {
        [Settings::default(), watched.clone()].map(|control| (strategy, control))
    }) {
        let (options, meter) =
            (Options { strategy, control, ..Options::default() }, Meter::new(usize::MAX));
        let mut search = pin!(super::super::solve(&world, &old, &options, &meter));
        let (mut longest, mut is_running) = (0, true);
        while is_running && meter.spent() < 20_000_000 {
            let before = meter.spent();
            meter.pause_at(before + 1000);
            is_running = search.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending();
            longest = longest.max(meter.spent() - before);
        }
        assert!(meter.visited() > 0, "{strategy} is still fitting");
        assert!(longest < 100 * STEPS as u64, "{strategy}: {longest}");
    }
}

#[test]
fn threats_count_against_the_memory_limit() {
    const STEPS: usize = 600;
    // With no tool at hand, each step may spoil any piece.
    let world = problem(
        &["cut(x,tool): has(tool) whole(x) -> done(x) !whole(tool)", "buy(tool): -> has(tool)"],
        &(list(STEPS, |at| format!("p{at}")) + " saw"),
        &list(STEPS, |at| format!("whole(p{at})")),
        &list(STEPS, |at| format!("done(p{at})")),
    );
    let old = calls(&world, &list(STEPS, |at| format!("cut(p{at},saw)")));
    for strategy in STRATEGIES {
        let (planner, meter) = (Planner::new().strategy(strategy), Meter::new(2 << 20));
        let search = super::super::solve(&world, &old, &planner.options, &meter);
        let found = planner.finish(&meter, search).map(|found| found.calls);
        assert_eq!(found, Err(Error::LimitReached(Limit::Memory)), "{strategy}");
        assert_eq!(meter.visited(), 0, "{strategy}");
    }
}
