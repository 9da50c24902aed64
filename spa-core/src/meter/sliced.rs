//! Loops that pause for the meter.

use crate::meter::Meter;

/// Work between two chances to pause: less is more punctual, and slower.
pub(crate) const STRIDE: usize = 4096;

/// Calls `visit` on each number below `count`. It returns the work that it did.
pub(crate) async fn each(meter: &Meter, count: usize, mut visit: impl FnMut(usize) -> usize) {
    let mut next = 0;
    while next < count {
        let (mut at, mut work) = (next, 0);
        while at < count && work < STRIDE {
            work += visit(at);
            at += 1;
        }
        next = at;
        meter.tick(work).await;
    }
}

/// `vec![value; count]`, a stretch at a time, since fresh pages are slow to touch.
pub(crate) async fn filled<T: Copy>(meter: &Meter, count: usize, value: T) -> Vec<T> {
    let mut items = Vec::with_capacity(count);
    while items.len() < count {
        let more = STRIDE.min(count - items.len());
        items.resize(items.len() + more, value);
        meter.tick(8 + more / 2).await;
    }
    items
}

/// `to.copy_from_slice(from)`, a stretch at a time.
pub(crate) async fn copy<T: Copy>(meter: &Meter, to: &mut [T], from: &[T]) {
    for (to, from) in to.chunks_mut(4 * STRIDE).zip(from.chunks(4 * STRIDE)) {
        to.copy_from_slice(from);
        meter.tick(to.len() / 8).await;
    }
}
