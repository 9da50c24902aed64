//! The `domain!` and `problem!` macros. Use them through the `spa-planner` crate.
