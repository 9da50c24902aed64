//! Partial plans share their structure. One test has the process to itself, since the allocator's
//! counts are global.

use std::alloc::System;
use std::hint::black_box;

use spa::__private::{Probe, calls, instance};
use spa::control::Direction;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, Stats, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

spa::domain! {
    mod trail {
        type Place;
        pred at(place: Place);
        pred path(from: Place, to: Place);
        pred rested();

        action walk(from: Place, to: Place) {
            pre: at(from), path(from, to);
            add: at(to);
            del: at(from);
        }

        action rest() {
            add: rested();
        }
    }
}

fn counted<T>(work: impl FnOnce() -> T) -> (T, Stats) {
    let region = Region::new(ALLOCATOR);
    (black_box(work()), region.change())
}

/// The bytes allocated, kept or not, to make the one child of a fitted plan, and the bytes that its
/// parent and siblings keep.
fn neighbour_bytes(steps: usize) -> (usize, usize) {
    let places: Vec<_> = (0..=steps).map(trail::Place::new).collect();
    let mut problem = spa::problem! {
        domain: trail;
        objects: ..&places;
        init: at({&places[0]}), ..places.windows(2).map(|pair| trail::path(&pair[0], &pair[1]));
        goal: at({&places[steps]});
    }
    .unwrap();
    let old = spa::plan(&problem).unwrap();
    problem.add_goal(trail::rested()).unwrap();
    Probe::with(instance(&problem), calls(&old), |probe| {
        assert_eq!(probe.fitted_steps(), steps);
        let fitted = probe.fitted();
        assert_eq!(counted(|| fitted.clone()).1.allocations, 0);
        // The search's own tables grow on first use.
        drop((probe.neighbours(Direction::Up), probe.neighbours(Direction::Down)));
        let (children, down) = counted(|| probe.neighbours(Direction::Down));
        assert_eq!(children.len(), 1);
        let (above, up) = counted(|| probe.neighbours(Direction::Up));
        assert!(!above.is_empty());
        (down.bytes_allocated, up.bytes_allocated.saturating_sub(up.bytes_deallocated))
    })
}

#[test]
fn a_clone_allocates_nothing_and_no_neighbour_copies_the_plan() {
    let (short, long) = (neighbour_bytes(20), neighbour_bytes(200));
    assert_eq!(short, long);
    assert!((1..1024).contains(&long.0) && long.1 < 1024, "{long:?}");
}
