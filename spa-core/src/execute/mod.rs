//! Running a plan while the world changes.
