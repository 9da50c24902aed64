//! An executor's memory over a long life. The allocator counts for the whole process, so this test
//! has a program to itself.

use std::alloc::System;

use spa::execute::{Executor, Status};
use spa::{Budget, Planner};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

spa::domain! {
    mod river {
        type Raft;

        pred afloat(raft: Raft);
        pred aboard(raft: Raft);
        pred across();

        action board(raft: Raft) {
            pre: afloat(raft);
            add: aboard(raft);
        }

        action cross(raft: Raft) {
            pre: aboard(raft);
            add: across();
        }
    }
}

use river::Raft;

const REPAIRS: u32 = 100_000;

fn bytes_in_use() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

/// In each round the raft that is being boarded is lost, and one that was never seen drifts by.
#[test]
fn memory_stays_flat_over_100_000_repairs() -> Result<(), Box<dyn std::error::Error>> {
    let (planner, first) = (Planner::new(), Raft::new(0_u32));
    let start =
        spa::problem!(domain: river; objects: {&first}; init: afloat({&first}); goal: across())?;
    let mut agent = Executor::from_plan(&spa::plan(&start)?);
    let mut peaks = [0; 10];
    for round in 0..REPAIRS {
        let step = agent.ready().remove(0);
        agent.started(step.id())?;
        if round % 2 == 0 {
            agent.bar(step.action())?;
        }
        agent.edit(|problem| {
            problem.remove_object(Raft::new(round))?;
            problem.add_object(Raft::new(round + 1))?;
            problem.set(river::afloat(Raft::new(round + 1)))
        })?;
        while agent.update(&planner, &mut Budget::work(500)) == Status::Planning {}
        agent.failed(step.id())?;
        let peak = &mut peaks[(round / (REPAIRS / 10)) as usize];
        *peak = bytes_in_use().max(*peak);
    }
    println!("the most bytes in use in each tenth of the run: {peaks:?}");
    assert_eq!(agent.searches(), u64::from(REPAIRS));
    // The slack is for the test harness, whose own thread may allocate. It is far less than a byte
    // a repair.
    assert!(peaks.iter().all(|&peak| peak <= peaks[0] + 4096), "{peaks:?}");
    Ok(())
}
