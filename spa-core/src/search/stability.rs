//! How much a repair cares to keep the old plan.

use std::fmt;
use std::str::FromStr;

/// What adding or dropping a step counts for in a repair, in mean costs of the old plan's steps.
///
/// A repair aims at the least `cost + stability × mean step cost × (steps added + steps dropped)`.
/// At 0 the old plan only saves time. The default, 0.2, cuts detours and makes no change for nothing.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Stability(pub(super) f64);

/// A stability was negative, not finite, or not a number at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidStability(String);

impl Stability {
    /// The fewest changes come first, and cost only breaks ties.
    pub const MAX: Self = Self(f64::INFINITY);

    /// Fails unless `weight` is finite, and 0 or more.
    pub fn new(weight: f64) -> Result<Self, InvalidStability> {
        let is_valid = weight.is_finite() && weight >= 0.0;
        if is_valid { Ok(Self(weight.abs())) } else { Err(InvalidStability(weight.to_string())) }
    }
}

impl Default for Stability {
    fn default() -> Self {
        Self(0.2)
    }
}

/// Reads a number, or `max`.
impl FromStr for Stability {
    type Err = InvalidStability;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("max") {
            return Ok(Self::MAX);
        }
        let stability = text.parse().ok().and_then(|weight| Self::new(weight).ok());
        stability.ok_or_else(|| InvalidStability(text.to_owned()))
    }
}

impl fmt::Display for Stability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::MAX { f.pad("max") } else { self.0.fmt(f) }
    }
}

impl fmt::Display for InvalidStability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a stability is a finite number from 0 up, or `max`, but this is `{}`", self.0)
    }
}

impl std::error::Error for InvalidStability {}
