//! Random choices that are the same in every run and on every machine: a linear congruential generator.

#[derive(Debug, Default)]
pub(super) struct Random(u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        (((self.0 >> 32) * count as u64) >> 32) as usize
    }
}
