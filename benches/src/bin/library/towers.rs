//! Blocks in towers, to be stacked into other towers by one hand.

use fastrand::Rng;
use spa::ProblemError;

use crate::scenario::{Names, Scenario};

spa::domain! {
    pub mod blocks {
        type Block;

        pred on(top: Block, below: Block);
        pred on_table(block: Block);
        pred clear(block: Block);
        pred holding(block: Block);
        pred hand_empty();

        action pick_up(x: Block) {
            pre: on_table(x), clear(x), hand_empty();
            add: holding(x);
            del: on_table(x), clear(x), hand_empty();
        }
        action put_down(x: Block) {
            pre: holding(x);
            add: on_table(x), clear(x), hand_empty();
            del: holding(x);
        }
        action stack(x: Block, y: Block) {
            pre: holding(x), clear(y), x != y;
            add: on(x, y), clear(x), hand_empty();
            del: holding(x), clear(y);
        }
        action unstack(x: Block, y: Block) {
            pre: on(x, y), clear(x), hand_empty(), x != y;
            add: holding(x), clear(y);
            del: on(x, y), clear(x), hand_empty();
        }
    }
}

/// There are about `BLOCKS` blocks. Each tower lists its blocks from the bottom up.
#[derive(Clone)]
pub struct Towers<const BLOCKS: usize> {
    start: Vec<Vec<usize>>,
    goal: Vec<Vec<usize>>,
}

impl<const BLOCKS: usize> Towers<BLOCKS> {
    /// Blocks on the table, to be stacked into one tower.
    pub fn single() -> Self {
        Self {
            start: (0..BLOCKS).map(|block| vec![block]).collect(),
            goal: vec![(0..BLOCKS).collect()],
        }
    }
}

/// Puts a block on a tower, or one time in five on the table.
fn put(towers: &mut Vec<Vec<usize>>, block: usize, random: &mut Rng) {
    match random.choice(0..towers.len()).filter(|_| random.u8(..5) > 0) {
        Some(tower) => towers[tower].push(block),
        None => towers.push(vec![block]),
    }
}

impl<const BLOCKS: usize> Scenario for Towers<BLOCKS> {
    type Domain = blocks::Domain;

    fn name() -> String {
        format!("blocks-{BLOCKS}")
    }

    fn random(random: &mut Rng) -> Self {
        let mut blocks: Vec<usize> = (0..random.usize(BLOCKS * 3 / 4..=BLOCKS * 5 / 4)).collect();
        let [start, goal] = [(); 2].map(|()| {
            let mut towers = Vec::new();
            random.shuffle(&mut blocks);
            blocks.iter().for_each(|&block| put(&mut towers, block, random));
            towers
        });
        Self { start, goal }
    }

    fn change(&mut self, random: &mut Rng) {
        let towers = if random.bool() { &mut self.start } else { &mut self.goal };
        let from = random.usize(..towers.len());
        let block = towers[from].pop().expect("no tower is empty");
        towers.retain(|tower| !tower.is_empty());
        put(towers, block, random);
    }

    fn build(&self, names: &mut Names<blocks::Domain>) -> Result<(), ProblemError> {
        let block = names.add(self.start.iter().map(Vec::len).sum(), blocks::Block::new);
        let on = |pair: &[usize]| blocks::on(&block[pair[1]], &block[pair[0]]);
        names.problem.set(blocks::hand_empty())?;
        for tower in &self.start {
            names.problem.set(blocks::on_table(&block[tower[0]]))?;
            names.problem.set(blocks::clear(&block[tower[tower.len() - 1]]))?;
            tower.windows(2).try_for_each(|pair| names.problem.set(on(pair)))?;
        }
        let mut goals = self.goal.iter().flat_map(|tower| tower.windows(2));
        goals.try_for_each(|pair| names.problem.add_goal(on(pair)))
    }
}
