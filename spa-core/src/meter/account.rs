//! An account is memory that is refused before it passes the limit.

use crate::meter::{Held, Meter};
use crate::{Error, Limit};

/// No one structure may be larger, so that every position in it fits 31 bits.
const LARGEST: u64 = 1 << 32;

/// The memory of one structure. It fails where a plain [`Held`] would end the whole search, so the
/// caller may still try another way.
#[derive(Debug)]
pub(crate) struct Account<'m>(Held<'m>);

impl<'m> Account<'m> {
    pub fn new(meter: &'m Meter) -> Self {
        Self(meter.hold())
    }

    pub fn of(meter: &'m Meter, bytes: usize) -> Result<Self, Error> {
        let mut account = Self::new(meter);
        account.set(bytes).map(|()| account)
    }

    #[inline]
    pub fn set(&mut self, bytes: usize) -> Result<(), Error> {
        let fits = bytes as u64 <= LARGEST && self.0.try_set(bytes);
        if fits { Ok(()) } else { Err(Error::LimitReached(Limit::Memory)) }
    }
}

/// A part of the memory that is left, for a search that must leave room for the one beside it.
#[derive(Debug)]
pub(crate) struct Share<'m> {
    held: Held<'m>,
    limit: usize,
}

impl<'m> Share<'m> {
    /// One part in `parts`.
    pub fn new(meter: &'m Meter, parts: usize) -> Self {
        Self { held: meter.hold(), limit: meter.room() / parts }
    }

    /// States the present size, unless that would pass the share or the limit.
    pub fn try_set(&mut self, bytes: usize) -> bool {
        bytes < self.limit && self.held.try_set(bytes)
    }
}
