//! Memory for each plan on the frontier of the default repair, and of the lifted best-first search,
//! against copying the plan.
//!
//! The figure is all that the search has taken, ancestors, tables and spare capacity included. The
//! copy is the leanest there is: four bytes a step, or a flat list of decisions with no closure.

use std::alloc::System;

use spa::__private::{Probe, calls, instance, repair_for};
use spa::{Plan, Problem};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const CHILDREN: usize = 4_000;
const FRONTIER: usize = 20_000;
/// One plan in this many is copied.
const STRIDE: usize = 100;
const TARGET: usize = 512;

spa::domain! {
    mod trail {
        type Place;
        pred at(place: Place);
        pred path(from: Place, to: Place);

        action walk(from: Place, to: Place) {
            pre: at(from), path(from, to);
            add: at(to);
            del: at(from);
        }
    }
}

fn kept(region: &Region<'_, System>) -> usize {
    let change = region.change();
    change.bytes_allocated.saturating_sub(change.bytes_deallocated)
}

type Failure = Box<dyn std::error::Error>;

fn endless(steps: usize) -> Result<(Problem<trail::Domain>, Plan<trail::Domain>), Failure> {
    let places: Vec<_> = (0..=steps).map(trail::Place::new).collect();
    let paths =
        places.windows(2).flat_map(|p| [trail::path(&p[0], &p[1]), trail::path(&p[1], &p[0])]);
    let mut problem = spa::problem! {
        domain: trail;
        objects: ..&places;
        init: at({&places[0]}), ..paths;
        goal: at({&places[steps]});
    }?;
    let old = spa::plan(&problem)?;
    // No plan ends in two places, so the frontier grows for as long as the search runs.
    problem.add_goal(trail::at(&places[steps / 2]))?;
    Ok((problem, old))
}

fn main() -> Result<(), Failure> {
    default_repair()?;
    lifted()
}

/// Takes the difference between a shorter and a longer run, so that the fitted plan does not count.
fn default_repair() -> Result<(), Failure> {
    println!("default repair\nsteps  children  bytes a child  copy");
    for steps in [20, 200, 5000] {
        let (problem, old) = endless(steps)?;
        let run = |work| {
            let region = Region::new(ALLOCATOR);
            let (plans, _memory) = repair_for(instance(&problem), calls(&old), work);
            (plans, kept(&region))
        };
        let mut runs = (0..16).map(|doublings| run(100_000 << doublings));
        let first = runs.find(|&(plans, _)| plans >= CHILDREN / 4).ok_or("the repair ended")?;
        let last = runs.find(|&(plans, _)| plans >= CHILDREN).ok_or("the repair ended")?;
        let children = last.0 - first.0;
        println!("{steps:5}  {children:8}  {:13}  {:4}", (last.1 - first.1) / children, 4 * steps);
    }
    Ok(())
}

fn lifted() -> Result<(), Failure> {
    println!("lifted search");
    println!("steps  frontier  bytes a plan (target {TARGET})  deep copy  ratio");
    for steps in [20, 200] {
        let (problem, old) = endless(steps)?;
        Probe::with(instance(&problem), calls(&old), |probe| {
            assert_eq!(probe.fitted_steps(), steps);
            let region = Region::new(ALLOCATOR);
            while probe.frontier_len() < FRONTIER {
                assert!(probe.advance(), "the space is endless");
            }
            let plans = probe.frontier_len();
            let shared = kept(&region) / plans;
            let copies = probe.deep_copies(STRIDE);
            let (region, count) = (Region::new(ALLOCATOR), copies.len());
            drop(copies);
            let copied = region.change().bytes_deallocated / count;
            let ratio = copied as f64 / shared as f64;
            println!("{steps:5}  {plans:8}  {shared:25}  {copied:9}  {ratio:5.1}");
        });
    }
    Ok(())
}
