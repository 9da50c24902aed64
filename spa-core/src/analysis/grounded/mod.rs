//! The whole problem, grounded.
