//! Hashes that steer retrieval, and so are the same on every platform. None is ever saved.

use crate::model::Identity;

#[inline]
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

/// A hash of an object's type and text, which is all that is left of its key in a saved case.
pub(super) fn name(Identity { ty, key }: &Identity) -> u32 {
    let of = |text: &str| text.bytes().fold(ty.0.into(), |hash, byte| mix(hash, byte.into()));
    key.as_name().map_or_else(|| of(&key.to_string()), of) as u32
}
