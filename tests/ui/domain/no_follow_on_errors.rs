spa::domain! {
    pub mod world {
        type Block;
        const TOP: Block;
        pred clear(x: Block);
        action wipe(x: Block) { add: clear(x, x); }
    }
}

use world::{Action, Block, *};

fn show(plan: &spa::Plan<world::Domain>) {
    for action in plan.actions() {
        let Action::Wipe { x } = action;
        println!("{x}");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut first = spa::problem!(domain: world; objects: a: Block; goal: clear(a));
    first.set(clear(TOP))?;
    first.set_enabled(actions::WIPE, false)?;
    let block = Block::new(1);
    let second = spa::problem!(domain: world; objects: {block}; goal: clear({block}))?;
    show(&spa::adapt(&spa::plan(&first)?, &second)?);
    Ok(())
}
