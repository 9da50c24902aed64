//! A race between two ways to one answer.

use std::pin::pin;

use crate::meter::Meter;
use crate::{Error, Limit};

/// Runs two searches in turns, each of the work given beside it, until one ends. One that runs out
/// of memory leaves the field to the other.
pub(crate) async fn race<T>(
    (first, first_turn): (impl Future<Output = Result<T, Error>>, u64),
    (second, second_turn): (impl Future<Output = Result<T, Error>>, u64),
    meter: &Meter,
) -> Result<T, Error> {
    let (mut first, mut second) = (pin!(first), pin!(second));
    loop {
        match meter.within(first_turn, first.as_mut()).await {
            Some(Err(Error::LimitReached(Limit::Memory))) => return second.await,
            Some(outcome) => return outcome,
            None => {}
        }
        match meter.within(second_turn, second.as_mut()).await {
            Some(Err(Error::LimitReached(Limit::Memory))) => return first.await,
            Some(outcome) => return outcome,
            None => {}
        }
    }
}
