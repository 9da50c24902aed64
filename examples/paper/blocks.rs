//! The block-stacking problems of section 8.1, and a mapping from one to another.

use fastrand::Rng;
use spa::{Plan, Problem, ProblemError};

spa::domain! {
    pub mod stacking {
        type Place;
        type Block: Place;
        const TABLE: Place;

        pred on(top: Block, below: Place);
        pred cleartop(place: Place);

        action put_block_on_block(x: Block, y: Block, from: Place) {
            pre: on(x, from), cleartop(x), cleartop(y), x != y, x != from, y != from;
            add: on(x, y), cleartop(from);
            del: on(x, from), cleartop(y);
        }

        action put_block_on_table(x: Block, from: Block) {
            pre: on(x, from), cleartop(x), x != from;
            add: on(x, TABLE), cleartop(from);
            del: on(x, from);
        }
    }
}

pub type Stacking = Problem<stacking::Domain>;

/// A block's key: the problem's family, so that two problems can share no block, and a number.
pub type Key = (char, usize);

fn block(family: char, number: usize) -> stacking::Block {
    stacking::Block::new::<Key>((family, number))
}

/// The goal is `tower`, from the bottom up. Each of `pairs` starts as one block on another, and the
/// other blocks start on the table.
pub fn problem(
    family: char,
    tower: &[usize],
    pairs: &[[usize; 2]],
) -> Result<Stacking, ProblemError> {
    let block = |number| block(family, number);
    let on_table = tower.iter().filter(|&&b| pairs.iter().all(|&[top, _]| top != b));
    let clear = tower.iter().filter(|&&b| pairs.iter().all(|&[_, below]| below != b));
    spa::problem! {
        domain: stacking;
        objects: ..(0..tower.len()).map(block);
        init: ..pairs.iter().map(|&[top, below]| stacking::on(block(top), block(below))),
            ..on_table.map(|&b| stacking::on(block(b), stacking::TABLE)),
            ..clear.map(|&b| stacking::cleartop(block(b)));
        goal: ..tower.windows(2).map(|pair| stacking::on(block(pair[1]), block(pair[0])));
    }
}

/// The stacks that an nBS1 problem starts with. The paper gives only their number: one for 5BS1, and
/// "two or three" for others.
pub fn pairs(blocks: usize, random: &mut Rng) -> Vec<[usize; 2]> {
    let count = match blocks {
        ..=5 => 1,
        6..=8 => 2,
        _ => 3,
    };
    let mut order: Vec<usize> = (0..blocks).collect();
    random.shuffle(&mut order);
    order.chunks_exact(2).take(count).map(|pair| [pair[0], pair[1]]).collect()
}

/// How a block starts.
#[derive(Clone, Copy, Default)]
struct Start {
    /// How many places higher in the tower the block under it belongs. `None` is the table.
    on: Option<isize>,
    is_covered: bool,
}

/// How each block starts, by its number.
fn starts(problem: &Stacking) -> Vec<Start> {
    let mut starts = vec![Start::default(); problem.objects_of::<stacking::Block>().count()];
    for fact in problem.facts() {
        if let [top, below] = fact.arguments()
            && let (Some(&(_, top)), Some(&(_, below))) = (top.key::<Key>(), below.key::<Key>())
        {
            starts[top].on = Some(below as isize - top as isize);
            starts[below].is_covered = true;
        }
    }
    starts
}

/// The steps of `old` in the blocks of `problem`. Both towers must be in the order of their numbers.
///
/// Like the paper's, this mapping knows the domain. Any stretch of the taller tower matches every old
/// goal, so it takes the lowest stretch that matches most of the old initial conditions.
pub fn mapped(
    old: &Plan<stacking::Domain>,
    problem: &Stacking,
    family: char,
) -> Vec<stacking::Action> {
    use stacking::Action::{PutBlockOnBlock, PutBlockOnTable};

    let [small, large] = [old.problem(), problem].map(starts);
    let shared = |(old, new): (&Start, &Start)| {
        usize::from(old.on == new.on) + usize::from(!old.is_covered && !new.is_covered)
    };
    let matches = |stretch: &[Start]| small.iter().zip(stretch).map(shared).sum::<usize>();
    let stretches = large.windows(small.len()).enumerate().rev();
    let start = stretches.max_by_key(|(_, stretch)| matches(stretch)).map_or(0, |s| s.0);
    let blocks: Vec<_> = (start..start + small.len()).map(|number| block(family, number)).collect();
    let rename = |key: Option<&Key>| key.map(|&(_, number)| blocks[number].clone());
    let step = |action| match action {
        PutBlockOnBlock { x, y, from, .. } => {
            let from = rename(from.key()).map_or(stacking::TABLE, Into::into);
            Some(PutBlockOnBlock { x: rename(x.key())?, y: rename(y.key())?, from })
        }
        PutBlockOnTable { x, from, .. } => {
            Some(PutBlockOnTable { x: rename(x.key())?, from: rename(from.key())? })
        }
    };
    old.actions().filter_map(step).collect()
}
