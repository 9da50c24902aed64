//! The persistent partial plan.
