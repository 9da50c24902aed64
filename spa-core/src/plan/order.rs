//! The transitive closure of a plan's ordering constraints (section 3.1),
//! as one row of bits for each step.

use super::StepId;

/// The goal step comes after every other, which the rows leave unsaid.
#[derive(Debug, Default)]
pub(super) struct Order {
    /// Words in a row. There is room for 64 times as many rows.
    width: usize,
    /// The steps that must come after each step.
    rows: Vec<u64>,
    /// Row, word and former value of each change.
    trail: Vec<(u32, u32, u64)>,
    pub work: usize,
}

impl Order {
    /// The memory that the rows of this many steps take.
    pub fn bytes_for(steps: usize) -> usize {
        let width = steps.div_ceil(64);
        width.saturating_mul(width).saturating_mul(64 * size_of::<u64>())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.rows) + size_of_val(&*self.trail)
    }

    pub fn reserve(&mut self, steps: usize) {
        let width = steps.div_ceil(64);
        if width > self.width {
            let mut rows = vec![0; 64 * width * width];
            for (old, new) in self.rows.chunks(self.width.max(1)).zip(rows.chunks_mut(width)) {
                new[..old.len()].copy_from_slice(old);
            }
            self.work += rows.len() / 8;
            (self.width, self.rows) = (width, rows);
        }
    }

    #[inline]
    fn bit(&self, row: usize, step: StepId) -> bool {
        self.rows[row * self.width + step.index() / 64] >> (step.0 % 64) & 1 == 1
    }

    /// Whether `early` must come before `late`.
    #[inline]
    pub fn precedes(&self, early: StepId, late: StepId) -> bool {
        if late == StepId::GOAL { early != late } else { self.bit(early.index(), late) }
    }

    /// Whether `early` can still be put before `late`.
    #[inline]
    pub fn allows(&self, early: StepId, late: StepId) -> bool {
        early != late && !self.precedes(late, early)
    }

    /// Orders two of the first `steps` steps, unless that would close a cycle.
    pub fn add(&mut self, early: StepId, late: StepId, steps: usize) -> bool {
        if !self.allows(early, late) {
            return false;
        }
        if !self.precedes(early, late) {
            self.work += steps / 2;
            for row in 1..steps {
                if (row == early.index() || self.bit(row, early)) && !self.bit(row, late) {
                    self.inherit(row, late);
                }
            }
        }
        true
    }

    /// Puts `late`, and all that follows it, after the step of `row`.
    fn inherit(&mut self, row: usize, late: StepId) {
        self.work += self.width;
        for word in 0..self.width {
            let itself = u64::from(word == late.index() / 64) << (late.0 % 64);
            let after = self.rows[late.index() * self.width + word] | itself;
            let bits = &mut self.rows[row * self.width + word];
            if after & !*bits != 0 {
                self.trail.push((row as u32, word as u32, *bits));
                *bits |= after;
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (row, word, bits) in self.trail.drain(mark..).rev() {
            self.rows[row as usize * self.width + word as usize] = bits;
        }
    }
}
