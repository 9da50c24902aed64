//! Search forward from the initial state: the outer ring of `auto`, `cheapest`, `closest`, and the
//! improvement of plans.
//!
//! A tiny problem goes to an exact search over integers, and a small task in a large world to one
//! that reads only its surroundings. Any other is grounded, in a large world by parts, and given to a
//! portfolio of greedy searches, beside which an old plan is followed. The plan is then shortened by
//! action elimination, routed, and if it is short put to A* to be beaten or proved best.

mod anytime;
mod astar;
mod bfws;
mod entry;
mod follow;
mod lazy_greedy;
mod local;
mod lookahead;
mod memo;
mod mending;
mod neighbourhood;
mod optimal;
mod portfolio;
mod prices;
mod random;
mod routing;
mod sampler;
mod sparse;
mod steering;
mod substitution;
#[cfg(test)]
mod tests;
mod tiny;
mod tree;
mod windows;

pub(crate) use anytime::anytime;
pub(crate) use entry::{
    Scratch, cheapest, closest, explore, improve_near, mend, relaxed_plan_exists, solve,
};
pub(crate) use local::is_small_part;
