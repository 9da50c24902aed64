//! From a flaw to the child plans.
