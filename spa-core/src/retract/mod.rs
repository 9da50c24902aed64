//! From a decision to the parent and sibling plans.
