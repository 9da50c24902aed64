//! Heuristics, and the analyses that guide a search.

mod ff;
mod h2;
mod insertion;
mod landmarks;
mod lm_cut;
mod novelty;
mod repetitions;

pub(crate) use ff::{Ff, RelaxedStep};
pub(crate) use h2::Mutexes;
pub(crate) use insertion::{Choice, InsertionCosts};
pub(crate) use landmarks::{LandmarkScratch, Landmarks};
pub(crate) use lm_cut::LandmarkCut;
pub(crate) use novelty::{Novelty, Width};
