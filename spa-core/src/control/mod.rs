//! Steering and watching a plan-space search.

/// The settings of the plan-space searches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {}

impl Settings {
    /// Whether the user steers or watches the search, or chose how to fit.
    pub fn is_customised(&self) -> bool {
        false
    }
}
