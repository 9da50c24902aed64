//! From a list of actions to a partial plan.
