//! Rows of small costs, one for each lane, in blocks that compile to vector code.

use crate::model::ids;

/// Out of reach. Sums stop here.
pub(super) const NEVER: u8 = u8::MAX;

/// Lanes that are worked on together: four vector registers on most machines.
const BLOCK: usize = 64;
/// The most places where a step may be inserted: more finds more, and costs more.
pub(super) const MOST_LANES: usize = 4 * BLOCK;

type Block = [u8; BLOCK];

ids! {
    /// A row in [`Rows`].
    pub(super) RowId;
}

/// All rows have the same number of lanes. Those that fill up the last block hold any value.
#[derive(Debug, Default)]
pub(super) struct Rows {
    blocks: Vec<Block>,
    /// Blocks in a row.
    width: usize,
    lanes: usize,
}

#[inline(always)]
fn combine(target: &mut Block, source: &Block, with: impl Fn(u8, u8) -> u8) {
    for lane in 0..BLOCK {
        target[lane] = with(target[lane], source[lane]);
    }
}

impl Rows {
    pub fn reset(&mut self, lanes: usize) {
        self.blocks.clear();
        (self.width, self.lanes) = (lanes.div_ceil(BLOCK), lanes);
    }

    pub fn bytes(&self) -> usize {
        self.blocks.len() * BLOCK
    }

    /// The work of one sum of rows.
    pub fn work(&self) -> usize {
        2 + 2 * self.width
    }

    pub fn push(&mut self, value: u8) -> RowId {
        let row = RowId::new(self.blocks.len());
        self.blocks.resize(row.index() + self.width, [value; BLOCK]);
        row
    }

    /// Removes the row that was pushed last.
    pub fn pop(&mut self) {
        self.blocks.truncate(self.blocks.len() - self.width);
    }

    #[inline]
    pub fn get(&self, row: RowId) -> &[u8] {
        &self.blocks[row.index()..].as_flattened()[..self.lanes]
    }

    #[inline]
    pub fn get_mut(&mut self, row: RowId) -> &mut [u8] {
        &mut self.blocks[row.index()..].as_flattened_mut()[..self.lanes]
    }

    #[inline(always)]
    fn sum_block(&self, at: usize, mut sum: Block, terms: &[RowId]) -> Block {
        for term in terms {
            combine(&mut sum, &self.blocks[term.index() + at], u8::saturating_add);
        }
        sum
    }

    /// Sets `target` to `base + price + terms`, and gives the least value in any lane, spare or not.
    pub fn set_to_sum(&mut self, target: RowId, base: RowId, price: u8, terms: &[RowId]) -> u8 {
        let mut least = [NEVER; BLOCK];
        for at in 0..self.width {
            let mut sum = self.sum_block(at, [price; BLOCK], terms);
            combine(&mut sum, &self.blocks[base.index() + at], u8::saturating_add);
            combine(&mut least, &sum, u8::min);
            self.blocks[target.index() + at] = sum;
        }
        least.iter().fold(NEVER, |least, &value| least.min(value))
    }

    /// Lowers `target` to the least of some sums, each a price and terms. Says whether it fell.
    pub fn lower<'a>(
        &mut self,
        target: RowId,
        sums: impl Iterator<Item = (u8, &'a [RowId])> + Clone,
    ) -> bool {
        let mut fell = false;
        for at in 0..self.width {
            let mut least = self.blocks[target.index() + at];
            for (price, terms) in sums.clone() {
                combine(&mut least, &self.sum_block(at, [price; BLOCK], terms), u8::min);
            }
            let (old, lanes) =
                (&mut self.blocks[target.index() + at], BLOCK.min(self.lanes - at * BLOCK));
            fell |= old[..lanes] != least[..lanes];
            *old = least;
        }
        fell
    }

    /// Lets each lane of `row` take the value of the lane before it, plus the toll between them.
    pub fn carry(&mut self, row: RowId, tolls: RowId) {
        let mut carried = u32::from(NEVER);
        for at in 0..self.width {
            let (tolls, lanes) =
                (self.blocks[tolls.index() + at], BLOCK.min(self.lanes - at * BLOCK));
            for (cost, toll) in self.blocks[row.index() + at][..lanes].iter_mut().zip(tolls) {
                carried = carried.min(u32::from(*cost));
                *cost = carried as u8;
                carried += u32::from(toll);
            }
        }
    }

    /// Sets each lane of `target` to the sum of the tolls from there to `end`, and later ones to `NEVER`.
    pub fn set_to_tolls(&mut self, target: RowId, tolls: RowId, end: usize) {
        self.blocks[target.index()..][..self.width].fill([NEVER; BLOCK]);
        let (lanes, mut sum) = (self.blocks.as_flattened_mut(), 0u8);
        lanes[target.index() * BLOCK + end] = 0;
        for lane in (0..end).rev() {
            sum = sum.saturating_add(lanes[tolls.index() * BLOCK + lane]);
            if sum == NEVER {
                break;
            }
            lanes[target.index() * BLOCK + lane] = sum;
        }
    }
}
