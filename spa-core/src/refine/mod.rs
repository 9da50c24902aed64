//! Refinement mends a flaw by adding to a plan (section 3.2).

pub(crate) mod ground;
mod lifted;

pub(crate) use lifted::Fix;
