//! Search forward from the initial state: the outer ring of `auto`, `cheapest`, `closest`, and the
//! improvement of plans.
//!
//! A tiny problem goes to an exact search over integers. Any other is grounded and given to a
//! portfolio of greedy searches, beside which an old plan is followed. The plan is then shortened by
//! action elimination, improved a window at a time, and put to A* to be beaten or proved best.

mod anytime;
mod astar;
mod bfws;
mod entry;
mod follow;
mod lazy_greedy;
mod lookahead;
mod memo;
mod neighbourhood;
mod optimal;
mod portfolio;
mod prices;
mod sampler;
mod substitution;
#[cfg(test)]
mod tests;
mod tiny;
mod tree;
mod windows;

pub(crate) use anytime::anytime;
pub(crate) use entry::{Scratch, cheapest, closest, improve_near, solve};
